import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { frameGrabs } from '@pvrcbn/format';
import { openTrace } from '@pvrcbn/format/node';
import { recorderEnvironment, replay } from '@pvrcbn/native-capture/node';
import { beforeAll, describe, expect, it } from 'vitest';
import { frameRange, inRepository, readFrame, run, scratch } from '../support/index.js';
import { expectReplays } from '../trim/cuts.js';
import { callsIn, GLES_CASES, recordCase } from './recorded.js';

/** Runs a program under the recorder alone, with `PVRCARBON_` variables. */
async function under(variables, command = [GLES_CASES, 'answers'], options = {}) {
  const filename = join(scratch(), 'probe.pvrcbn');
  const named = Object.entries({ filename, api: 'gles', bundle_parts: 0, ...variables }).map(([name, value]) => [
    `PVRCARBON_${name}`,
    `${value}`,
  ]);
  const env = { ...recorderEnvironment(), ...Object.fromEntries(named) };
  const result = await run(command, { env, ...options });
  return { ...result, said: linesOf(result.stdout), parts: `${filename}.parts` };
}

const linesOf = (text) =>
  Object.fromEntries([...text.matchAll(/^(\w+): ?(.*?) *$/gm)].map(([, name, value]) => [name, value]));
const named = (calls, name) => calls.filter((call) => call.name === name);

describe('what a program is told', () => {
  let alone: Record<string, string>;
  beforeAll(async () => {
    alone = linesOf((await run([GLES_CASES, 'answers'])).stdout);
  });

  it('is the driver’s own by default, less what cannot be replayed', async () => {
    const { said } = await under({});
    const { GL_EXTENSIONS, glGetStringi, EGL_EXTENSIONS, binaries, ...rest } = alone;
    expect(said).toMatchObject(rest);
    expect(said.glGetStringi).toBe(said.GL_EXTENSIONS);
    expect(said.GL_EXTENSIONS).toContain('GL_EXT_buffer_storage');
    expect(said.GL_EXTENSIONS).toContain('GL_EXT_frag_depth');
    expect(EGL_EXTENSIONS).toContain('EGL_KHR_cl_event2');
    expect(said.EGL_EXTENSIONS).not.toContain('EGL_KHR_cl_event2');
  });

  it('has the overridden strings [option override.gl.vendor] [option override.gl.renderer] [option override.gl.version] [option override.egl.vendor] [option override.egl.version]', async () => {
    const overrides = {
      override_gl_vendor: 'A vendor',
      override_gl_renderer: 'A renderer',
      override_gl_version: 'OpenGL ES 3.0 pretend',
      override_egl_vendor: 'An EGL vendor',
      override_egl_version: '1.4 pretend',
    };
    const strings = Object.fromEntries(
      Object.entries(overrides).map(([name, value]) => [name.slice(9).toUpperCase(), value]),
    );
    expect((await under(overrides)).said).toMatchObject({ ...strings, GL_MINOR_VERSION: '0', eglInitialize: '1.4' });
    expect((await under(overrides, ['es2_info'], { window: true })).said).toMatchObject(strings);
  });

  it.each([
    ['[option disable.BC]', { disable_BC: 1 }, /s3tc|dxt|rgtc|bptc/, /0x83f|0x8e8|0x8db/],
    ['[option disable.ETC1]', { disable_ETC1: 1 }, /ETC1/, /0x8d64/],
    ['[option disable.ASTC]', { disable_ASTC: 1 }, /astc/, /0x93[bd]/],
  ])('lacks a kind of compression %s', async (_, variables, extensions, formats) => {
    const { said } = await under(variables);
    expect(alone.GL_EXTENSIONS).toMatch(extensions);
    expect(said.GL_EXTENSIONS + said.glGetStringi).not.toMatch(extensions);
    expect(alone.compressed).toMatch(formats);
    expect(said.compressed.split(' ')).toEqual(alone.compressed.split(' ').filter((format) => !formats.test(format)));
  });

  it('lacks named extensions [option disable.extensions]', async () => {
    const { said } = await under({ disable_extensions: 'GL_EXT_texture_rg,EGL_KHR_fence_sync' });
    expect(said.glGetStringi.split(' ')).not.toContain('GL_EXT_texture_rg');
    expect(said.glGetStringi).toContain('GL_EXT_texture_compression_rgtc');
    expect(said.EGL_EXTENSIONS).not.toContain('EGL_KHR_fence_sync');
  });

  it('has program binaries only if they are allowed [option disable.binaryShaders]', async () => {
    const [hidden, shown] = [(await under({})).said, (await under({ disable_binary_shaders: 0 })).said];
    expect([hidden.binaries, hidden.GL_EXTENSIONS.includes('program_binary')]).toEqual(['', false]);
    expect([shown.binaries, shown.GL_EXTENSIONS.includes('program_binary')]).toEqual([alone.binaries, true]);
  });

  it('has raised alignments [option align.uniformBuffer] [option align.storageBuffer] [option align.texelBuffer]', async () => {
    const { said } = await under({ align_uniform_buffer: 512, align_storage_buffer: 1024, align_texel_buffer: 2 });
    expect(said).toMatchObject({
      GL_UNIFORM_BUFFER_OFFSET_ALIGNMENT: '512',
      GL_SHADER_STORAGE_BUFFER_OFFSET_ALIGNMENT: '1024',
      GL_TEXTURE_BUFFER_OFFSET_ALIGNMENT: alone.GL_TEXTURE_BUFFER_OFFSET_ALIGNMENT,
    });
    expect((await under({ align_texel_buffer: 128 })).said.GL_TEXTURE_BUFFER_OFFSET_ALIGNMENT).toBe('128');
  });
});

describe('the host libraries', () => {
  const library = inRepository('tests/programs/build/libgles-host-library.so');
  const hosted = (hostLibrary, more = {}) => under({ config: writeConfig({ hostLibrary }), ...more });

  it('are called in place of the program’s [option hostLibrary.egl] [option hostLibrary.glesv2]', async () => {
    expect((await hosted({ egl: library })).said.EGL_VENDOR).toBe('from the host library');
    expect((await hosted({ glesv2: library })).said.GL_VERSION).toBe('OpenGL ES 3.2 from the host library');
  });

  it('fall back to the program’s, with a warning, if they are missing', async () => {
    const { said, stderr } = await hosted({ egl: 'C:/Windows/System32/libEGL.dll' });
    expect([said.EGL_VENDOR, stderr]).toEqual(['Mesa Project', expect.stringContaining('hostLibrary.egl')]);
  });

  it('are given the overridden swap interval [option override.swapInterval]', async () => {
    const { stdout } = await hosted({ egl: library }, { override_swap_interval: 3 });
    expect(stdout.match(/swap interval \d+/g)).toEqual(['swap interval 3', 'swap interval 3']);
    expect((await hosted({ egl: library })).stdout.match(/swap interval \d+/g)).toEqual(['swap interval 1']);
  });
});

it('names calls that the model lacks [option recordUnknownCalls]', async () => {
  const unknownIn = async (variables) => {
    const { parts, stderr } = await under(variables, [GLES_CASES, 'unknown-calls']);
    const calls = await callsIn(parts);
    expect(stderr).toContain('glDepthBoundsEXT is unknown');
    expect(named(calls, 'glLineWidth')[0].args.error).toBe(0);
    return named(calls, 'carbonGlUnknownCall').map(({ args }) => args.name);
  };
  expect([await unknownIn({}), await unknownIn({ record_unknown_calls: 1 })]).toEqual([[], ['glDepthBoundsEXT']]);
});

it('names in the trace a call that the model lacks, if it may have had an effect', async () => {
  const warningsOf = async (name) =>
    (await replay((await under({}, [GLES_CASES, name])).parts, { offscreen: true })).problems.map(({ text }) => text);
  expect(await warningsOf('unknown-effects')).toEqual([expect.stringContaining('glDeletePerfMonitorsAMD is unknown')]);
  expect(await warningsOf('unknown-calls')).toEqual([]);
});

it('aligns mappings that are not persistent too [option align.memoryMap]', async () => {
  const remainder = async (variables) => (await under(variables, [GLES_CASES, 'mapped-address'])).said.remainder;
  expect(await remainder({})).not.toBe('0');
  expect(await remainder({ align_memory_map: 65536 })).toBe('0');
  const [plain, aligned] = [
    await recordCase('mapped-buffers'),
    await recordCase('mapped-buffers', { options: { align: { memoryMap: 65536 } } }),
  ];
  await expectReplays(plain, aligned.trace, frameRange(0, 5));
});

it('warns once of desktop OpenGL, and records the rest', async () => {
  const { stderr, parts } = await under({}, [GLES_CASES, 'foreign-contexts']);
  expect(stderr.match(/desktop OpenGL/g)).toHaveLength(1);
  expect(named(await callsIn(parts), 'glLineWidth')).toEqual([]);
  expect(await replay(parts, { offscreen: true, check: true })).toMatchObject({ ok: true, frames: 6, checks: 6 });
  expect((await under({}, ['glxinfo', '-B'], { window: true })).stderr.match(/context of GLX/g)).toHaveLength(1);
});

it('records each validation message after its call, and leaves the program its own', async () => {
  const { parts, stderr } = await under({ api_validation_enable: 1 }, [GLES_CASES, 'failed-calls', '--frames', '1']);
  const calls = await callsIn(parts);
  const raisers = calls.filter((_, at) => calls[at + 1]?.name === 'carbonValidationMessage');
  expect(raisers).toEqual(calls.filter(({ args }) => args.error));
  expect(raisers).toHaveLength(8);
  expect(stderr).toMatch(/validation error.*GL_INVALID_ENUM in glEnable/);
});

it('grabs frames that a replay then checks', async () => {
  const whole = await recordCase('resize', { options: { frameGrab: { enable: true, frames: '1,4' } } });
  const trace = await openTrace(whole.trace);
  const grabs = [];
  for await (const { frame, width, height, read } of frameGrabs(trace))
    grabs.push([frame, { width, height, rgb: Buffer.from((await read()).pixels) }]);
  await trace.close();
  expect(grabs).toEqual([1, 4].map((frame) => [frame, readFrame(whole.shown, frame)]));
  await expectReplays(whole, whole.trace, frameRange(0, 5));
});

it('ends frames at glFlush and glFinish [option frameDelimiters]', async () => {
  const endsOf = async (frame_delimiters, name) => {
    const { parts } = await under({ frame_delimiters }, [GLES_CASES, name, '--frames', '2']);
    return (await callsIn(parts)).filter(({ endsFrame }) => endsFrame).map(({ name }) => name);
  };
  expect(await endsOf('glFinish,eglSwapBuffers', 'egl-images')).toEqual([
    'glFinish',
    'eglSwapBuffers',
    'glFinish',
    'eglSwapBuffers',
  ]);
  expect(new Set(await endsOf('glFlush', 'queries-and-syncs'))).toEqual(new Set(['glFlush']));
});

describe('native buffers', () => {
  async function framesWritten(variables, name = 'imported-memory') {
    const { parts } = await under(variables, [GLES_CASES, name], { window: true });
    return named(await callsIn(parts), 'carbonGlWriteImage').map(({ frame }) => frame);
  }

  it('are recorded when they change [option nativeBuffer.diff] [option nativeBuffer.enable]', async () => {
    expect(await framesWritten({})).toEqual([0, 2, 4]);
    expect(await framesWritten({ native_buffer_diff: 0 })).toEqual(frameRange(0, 5));
    expect(await framesWritten({ native_buffer_enable: 0 })).toEqual([]);
  });

  it('are looked at as often as asked [option nativeBuffer.frequency]', async () => {
    expect(await framesWritten({ native_buffer_frequency: 3 })).toEqual([0, 3]);
    expect(await framesWritten({ native_buffer_frequency: 0 })).toEqual([0]);
  });

  it('need no device [option nativeBuffer.drmDevice]', async () => {
    const { stderr } = await under({ native_buffer_drm_device: '/dev/dri/card7' }, [GLES_CASES, 'imported-memory']);
    expect(stderr).toContain('nativeBuffer.drmDevice is not needed');
  });

  it('include pixmaps, unless the platform has none [option nativePixmap.type]', async () => {
    expect(await framesWritten({}, 'pixmap')).toEqual(frameRange(0, 5));
    expect(await framesWritten({ native_pixmap_type: 'none' }, 'pixmap')).toEqual([]);
    const whole = await recordCase('pixmap');
    await expectReplays(whole, whole.trace, frameRange(0, 5));
  });
});

function writeConfig(recording) {
  const path = join(scratch(), 'config.json');
  writeFileSync(path, JSON.stringify({ recording }));
  return path;
}
