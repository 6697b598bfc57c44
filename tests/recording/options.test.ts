import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { frameGrabs } from '@pvrcbn/format';
import { openTrace } from '@pvrcbn/format/node';
import { describe, expect, it } from 'vitest';
import { attempt, scratch } from '../support/index.js';
import { alone, probe, read, variables } from './probe.js';

describe('what is recorded', () => {
  it('is nothing when turned off [option enable]', async () => {
    expect(await alone('frames=2 say=ran', { enable: false })).toMatchObject({
      files: [],
      stdout: 'ran\n',
      stderr: '',
    });
  });

  it('is only the process of that name [option processName]', async () => {
    expect((await alone('frames=2', { process_name: 'game' })).files).toEqual([]);
    expect((await alone('frames=2', { process_name: 'recorder-probe' })).files).toEqual(['recorder-probe.pvrcbn']);
  });

  it('is only the chosen API [option api]', async () => {
    expect((await alone('frames=2', { api: 'vulkan' })).files).toEqual([]);
    expect((await alone('frames=2', { api: 'gles' })).files).toEqual(['recorder-probe.pvrcbn']);
  });

  it('has frames only where a chosen call ends them [option frameDelimiters]', async () => {
    const framesWith = async (list) =>
      (await read((await alone('frames=2', { frame_delimiters: list })).trace)).frames.count;
    expect(await framesWith('glFinish,IDXGISwapChainPresent')).toBe(0);
    expect(await framesWith('glFinish, EGLSWAPBUFFERS')).toBe(2);
  });

  it('ends with the given frame, and so does the program [option exitAfterFrame]', async () => {
    const { trace, status, stdout } = await alone('frames=9 say=late', { exit_after_frame: 3 });
    expect({ status, stdout }).toEqual({ status: 0, stdout: '' });
    expect(await read(trace)).toMatchObject({ frames: { last: 3 }, complete: true });
  });

  it('includes the settings in force, but no token', async () => {
    const { trace } = await alone('frames=1', {
      disable_BC: 'on',
      align_recommended: 1,
      align_memory: 512,
      network_token: 'hush',
    });
    const { settings } = (await read(trace)).properties;
    expect(settings).toMatchObject({ disable: { BC: true, ASTC: false }, align: { memory: 512, atomSize: 256 } });
    expect(JSON.stringify(settings)).not.toContain('hush');
  });

  it('has the grabs asked for [option frameGrab.enable] [option frameGrab.frames] [option frameGrab.downscale]', async () => {
    const grabsWith = async (options) => {
      const trace = await openTrace((await alone('frames=4', options)).trace);
      const grabs = [];
      for await (const { frame, width, height, read } of frameGrabs(trace))
        grabs.push({ frame, width, height, pixels: [...(await read()).pixels] });
      await trace.close();
      return grabs;
    };
    expect(await grabsWith({ frame_grab_frames: 1 })).toEqual([]);
    expect(await grabsWith({ frame_grab_enable: true })).toMatchObject(
      [0, 1, 2, 3].map((frame) => ({ frame, width: 8, height: 4 })),
    );
    expect(await grabsWith({ frame_grab_enable: true, frame_grab_frames: 2, frame_grab_downscale: 3 })).toEqual([
      { frame: 2, width: 2, height: 1, pixels: [0, 0, 2, 3, 0, 2] },
    ]);
  });

  it('has each validation message just after its call', async () => {
    const { trace, stderr } = await alone('work=a validate=bad work=b', { api_validation_enable: true });
    expect(stderr).toBe('carbon: validation error: bad\n');
    expect((await read(trace)).calls.map(({ args }) => args.label ?? args.text)).toEqual(['a', 'invalid', 'bad', 'b']);
  });
});

describe('the file', () => {
  it('is named by a pattern [option filename]', async () => {
    const { cwd } = await alone('frames=1', { filename: 'é 名:/%pname-%pid-%time-100%%.pvrcbn' });
    const [name] = readdirSync(join(cwd, 'é 名:'));
    const { pid } = (await read(join(cwd, 'é 名:', name))).properties.program as { pid: number };
    expect(name).toMatch(new RegExp(`^recorder-probe-${pid}-\\d{8}-\\d{6}-100%\\.pvrcbn$`));
  });

  it('lies in the given folder, though the program moves on [option directory]', async () => {
    const { cwd } = await alone('frames=1 chdir=/ upload=900000 upload=900000', { directory: 'out' });
    expect((await read(join(cwd, 'out/recorder-probe.pvrcbn'))).calls).toHaveLength(4);
  });

  it('is a bundle, unless parts are wanted [option bundleParts]', async () => {
    const bundled = await alone('frames=2 upload=5000');
    const parts = await alone('frames=2 upload=5000', { bundle_parts: false });
    expect([bundled.files, parts.files]).toEqual([['recorder-probe.pvrcbn'], ['recorder-probe.pvrcbn.parts']]);
    expect((await read(bundled.trace)).calls).toEqual((await read(parts.trace)).calls);
  });

  it('is a zip, deflated or stored [option compressBundle]', async () => {
    const listing = async (compress_bundle) => {
      const { trace } = await alone('upload=50000', { compress_bundle });
      execFileSync('unzip', ['-t', trace], { timeout: 60_000 });
      return execFileSync('unzip', ['-v', trace], { encoding: 'utf8', timeout: 60_000 });
    };
    expect(await listing(true)).toMatch(/Defl.*data-0/);
    expect(await listing(false)).toMatch(/Stored.*data-0/);
  });

  it('never replaces an earlier one when no carbon process is at hand', async () => {
    const { cwd } = await alone('frames=1');
    const { files, stderr } = await alone('frames=2', {}, { cwd });
    expect(files).toEqual(['recorder-probe-1.pvrcbn', 'recorder-probe.pvrcbn']);
    expect(stderr).toContain('is taken');
  });

  it.each([
    [0, 'driver returned'],
    [1, 'driver returned'],
    [2, 'sync driver returned'],
    [3, 'driver sync returned'],
    [4, 'sync driver sync returned'],
  ])('is flushed around a call as %i says [option flushBehaviour]', async (flush_behaviour, expected) => {
    const { stdout } = await alone('work=first events=1 work=second say=returned events=0', { flush_behaviour });
    expect(stdout.trim().split('\n').join(' ')).toBe(expected);
  });

  it('is flushed after each frame at 5', async () => {
    const { stdout } = await alone('work=a frames=1 events=1 work=b say=returned frames=1 events=0', {
      flush_behaviour: 5,
    });
    expect(stdout).toMatch(/^driver\nreturned\n(sync\n)+$/);
  });
});

describe('the log', () => {
  it.each([
    ['[option output.debug]', 'debug', /^carbon: debug: began .*calls-0-000000/m],
    ['[option output.verbose]', 'verbose', /^carbon: verbose: frame 0 has ended/m],
    ['[option output.information]', 'information', /^carbon: information: recording to /m],
  ])('says more when asked %s', async (_, level, line) => {
    const { stderr } = await alone('frames=1', { [`output_${level}`]: true });
    expect(stderr).toMatch(line);
    expect(stderr.replace(new RegExp(`^carbon: ${level}: .*\n`, 'gm'), '')).toBe('');
  });

  it.each([
    ['[option output.warning]', 'warning', { flush_behaviour: 9 }],
    ['[option output.error]', 'error', { filename: '/proc/none.pvrcbn' }],
  ])('says less when asked %s', async (_, level, fault) => {
    expect((await alone('frames=1', fault)).stderr).toContain(`carbon: ${level}: `);
    expect((await alone('frames=1', { ...fault, [`output_${level}`]: false })).stderr).toBe('');
  });

  it.each([
    [{ enable: false }, 'recorder-probe is not recorded: enable is off'],
    [{ process_name: 'game' }, 'recorder-probe is not recorded: processName is game'],
    [{ api: 'vulkan' }, 'gles is not recorded: api is vulkan'],
  ])('says once what %j leaves out', async (options, line) => {
    const { stderr } = await alone('frames=2', { ...options, output_information: true });
    expect(stderr).toBe(`carbon: information: ${line}\n`);
  });

  it('warns of a DRM device, though no native buffer is used', async () => {
    expect((await alone('frames=1', { native_buffer_drm_device: '/dev/dri/card7' })).stderr).toMatch(
      /^carbon: warning: nativeBuffer.drmDevice is not needed[^\n]*\n$/,
    );
  });

  it.each([
    ['a log file', { log: 'log' }, ''],
    ['standard error', {}, '2>log'],
  ])('does not kill the program when %s reaches the limit on file size', async (_, options, redirection) => {
    const cwd = scratch();
    const { status, stdout } = await attempt(
      ['bash', '-c', `ulimit -f 512; exec "$@" ${redirection}`, '-', ...probe('draws=20000 say=done')],
      { cwd, env: variables({ ...options, output_calls: true }) },
    );
    expect([status, stdout, statSync(join(cwd, 'log')).size]).toEqual([0, 'done\n', 512 * 1024]);
  });

  it('does not kill the program when nothing reads standard error any more', async () => {
    const cwd = scratch();
    const closed = 'exec 2> >(:); wait $!; exec "$@"';
    const { status, stdout } = await attempt(['bash', '-c', closed, '-', ...probe('frames=1 say=done')], {
      cwd,
      env: variables({ output_calls: true }),
    });
    expect([status, stdout]).toEqual([0, 'done\n']);
  });

  it('shows each call [option debug.outputCalls]', async () => {
    expect((await alone('frames=1 work=é upload=10', { output_calls: true })).stderr.split('\n')).toEqual([
      'carbon: call: 0 t0 toyDraw(object: null, count: 0)',
      'carbon: call: 1 t0 toyPresent()',
      'carbon: call: 2 t0 toyWork(label: "é")',
      'carbon: call: 3 t0 toyUpload(seed: 0, bytes: <10 bytes>)',
      '',
    ]);
  });

  it('spells out what could steer a terminal', async () => {
    const script = String.raw`exec "$0" "$(printf 'work=\302\233\342\200\256\233\033é')"`;
    const { stderr } = await attempt(['sh', '-c', script, probe('')[0]], {
      cwd: scratch(),
      env: variables({ output_calls: true }),
    });
    expect(stderr).toBe('carbon: call: 0 t0 toyWork(label: "\\u009b\\u202e\\x9b\\u001bé")\n');
  });

  it('goes to a file [option debug.log]', async () => {
    const cwd = scratch();
    mkdirSync(join(cwd, 'other'));
    const { stderr } = await alone(
      'work=a chdir=other closeAll work=b',
      { output_calls: true, log: '%pname.log' },
      { cwd },
    );
    expect(stderr).toBe('');
    expect(readFileSync(join(cwd, 'recorder-probe.log'), 'utf8')).toMatch(/"a".*\n.*"b"/);
  });
});
