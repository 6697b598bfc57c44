import { execFileSync } from 'node:child_process';
import { closeSync, existsSync, openSync, readdirSync, readFileSync, writeFileSync, writeSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { crc32 } from 'node:zlib';
import { unzipSync, zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { callToText, TraceError, traceFromBytes, traceToBytes } from '../src/index.js';
import { ZipLayout } from '../src/node/zip-layout.js';
import { bundleParts, extractBundle, openTrace, writeTrace } from '../src/node.js';
import { CALLS, META, name, RECORDED_LINES, recording } from './raw-parts.js';
import { collect, readPath } from './read-back.js';
import { scratch, scratchFile, scratchFolder } from './scratch.js';
import { filled, toyCall, toyFrames } from './toy-api.js';

const CALLS_WITH_DATA = [toyCall('upload', { first: filled(9000, 3) }, { setup: true }), ...toyFrames([5, 6])];
const LINES = CALLS_WITH_DATA.map(callToText);

const run = (program, args, cwd?) => execFileSync(program, args, { cwd, encoding: 'utf8', timeout: 60_000 });
const linesInMemory = async (bytes) => (await collect((await traceFromBytes(bytes)).calls())).map(callToText);

async function written(options?) {
  const path = scratch();
  await writeTrace(path, CALLS_WITH_DATA, options);
  return path;
}

describe('a bundle', () => {
  test.each([
    ['deflated', () => written()],
    ['stored', () => written({ store: true })],
    ['made in memory', async () => scratchFile(await traceToBytes(CALLS_WITH_DATA))],
  ])('that is %s passes unzip -t, and reads from a file and from memory', async (_, make) => {
    const path = await make();
    expect(run('unzip', ['-t', path])).toContain('No errors detected');
    expect((await readPath(path)).lines).toEqual(LINES);
    expect(await linesInMemory(readFileSync(path))).toEqual(LINES);
  });

  test('is compressed unless stored', async () => {
    expect(readFileSync(await written()).length).toBeLessThan(9000);
    expect(readFileSync(await written({ store: true })).length).toBeGreaterThan(9000);
  });

  test('has the info that writing it returned', async () => {
    const path = scratch();
    expect(await writeTrace(path, CALLS_WITH_DATA, { properties: { a: [1] } })).toEqual((await readPath(path)).info);
  });

  test('is the same bytes each time, with a fixed date', async () => {
    const path = await written();
    expect(readFileSync(await written())).toEqual(readFileSync(path));
    expect(run('unzip', ['-ZT', path, META])).toContain('20000101.120000');
  });

  test('gives the same calls when extracted, and when bundled again', async () => {
    const [path, folder, again] = [await written(), scratch('parts'), scratch()];
    await extractBundle(path, folder);
    await bundleParts(folder, again);
    expect(await readPath(folder)).toEqual(await readPath(path));
    expect(await readPath(again)).toEqual(await readPath(path));
  });

  test('leaves out the space that the recorder had reserved', async () => {
    const path = scratch();
    await bundleParts(scratchFolder(recording()), path);
    expect(unzipSync(readFileSync(path))[CALLS]).toHaveLength(recording()[CALLS].length - 100);
  });

  test('that outgrows the memory set aside for it is whole, and leaves no other file', async () => {
    const path = scratch();
    const calls = [1, 2, 3, 4].map((byte) => toyCall('upload', { first: filled(9 * 2 ** 20, byte) }));
    await writeTrace(path, calls, { store: true });
    const trace = await openTrace(path);
    for (const [at, call] of (await collect(trace.calls())).entries())
      expect((await call.args.first.read()).at(-1)).toBe(at + 1);
    await trace.close();
    expect(readdirSync(dirname(path))).toHaveLength(1);
  });

  test('is not written once its signal has aborted', async () => {
    const [path, signal] = [scratch(), AbortSignal.abort()];
    await expect(writeTrace(path, CALLS_WITH_DATA, { signal })).rejects.toThrow('aborted');
    await expect(bundleParts(scratchFolder(recording()), path, { signal })).rejects.toThrow('aborted');
    expect(readdirSync(dirname(path))).toEqual([]);
  });

  test('is not extracted over anything', async () => {
    const path = await written();
    await expect(extractBundle(path, path)).rejects.toThrow('exists already');
    await expect(extractBundle(path, dirname(path))).rejects.toThrow('exists already');
  });

  test('is left as it was, with nothing beside it, when writing over it fails', async () => {
    const path = scratchFile('before');
    function* failing() {
      yield* CALLS_WITH_DATA;
      throw new Error('no more calls');
    }
    await expect(writeTrace(path, failing())).rejects.toThrow('no more calls');
    expect(readFileSync(path, 'utf8')).toBe('before');
    expect(readdirSync(dirname(path))).toHaveLength(1);
  });

  test('says so when it is read after closing', async () => {
    const trace = await openTrace(await written());
    await trace.close();
    await expect(collect(trace.calls())).rejects.toThrow('has been closed');
  });
});

describe('parts zipped by another tool', () => {
  test.each([
    ['under a top folder', []],
    ['with Zip64 forced', ['-fz']],
  ])('read %s', async (_, flags) => {
    const [folder, path] = [scratchFolder(recording()), scratch('other.zip')];
    run('zip', ['-qr', ...flags, path, 'trace.pvrcbn.parts'], dirname(folder));
    expect((await readPath(path)).lines).toEqual(RECORDED_LINES);
    expect(await linesInMemory(readFileSync(path))).toEqual(RECORDED_LINES);
  });

  test.each(['top/', 'top\\'])('read under %s, beside the litter of macOS', async (top) => {
    const entries = Object.entries(recording()).flatMap(([file, bytes]) => [
      [`__MACOSX/${top}._${file}`, filled(9, 0)],
      [top + file, bytes],
    ]);
    const zip = zipSync(Object.fromEntries(entries));
    expect((await readPath(scratchFile(zip))).lines).toEqual(RECORDED_LINES);
    expect(await linesInMemory(zip)).toEqual(RECORDED_LINES);
  });

  test('extract only as parts, inside the folder', async () => {
    const folder = scratch('parts');
    const paths = ['other/run.sh', `../${name('data', 7, 0)}`, `/${name('data', 8, 0)}`, '..\\up'];
    const strays = Object.fromEntries(paths.map((path) => [path, filled(1, 0)]));
    await extractBundle(scratchFile(zipSync({ ...recording(), ...strays })), folder);
    expect(readdirSync(folder).sort()).toEqual(Object.keys(recording()).sort());
    expect(readdirSync(dirname(folder))).toEqual(['parts']);
  });
});

describe('Zip64', () => {
  /** Lays out `count` entries of `padding` and then a recording. The padding is left as holes in the file. */
  function padded(count, padding) {
    const path = scratch();
    const [file, layout] = [openSync(path, 'w'), new ZipLayout()];
    let at = 0;
    const write = (chunks) => {
      for (const chunk of chunks) {
        if (chunk !== padding) writeSync(file, chunk, 0, chunk.length, at);
        at += chunk.length;
      }
    };
    const add = (name, bytes, crc) => write(layout.add({ name, size: bytes.length, crc, deflated: false, bytes }));
    const crc = crc32(padding);
    for (let index = 0; index < count; index++) add(`padding-${index}`, padding, crc);
    for (const [name, bytes] of Object.entries(recording())) add(name, bytes, crc32(bytes));
    write(layout.end());
    closeSync(file);
    return path;
  }

  test.each([
    ['65,535 entries', 65_536, 0],
    ['4 GiB', 65, 2 ** 26],
  ])('reaches parts that lie past %s', async (_, count, size) => {
    const path = padded(count, new Uint8Array(size));
    expect(run('unzip', ['-t', path, '*.part'])).toContain('No errors detected');
    expect((await readPath(path)).lines).toEqual(RECORDED_LINES);
  });
});

describe('a damaged bundle', () => {
  test('fails its checksum when one stored byte changes', async () => {
    const bytes = readFileSync(await written({ store: true }));
    bytes[bytes.indexOf(filled(100, 3))] = 4;
    for (const trace of [await openTrace(scratchFile(bytes)), await traceFromBytes(bytes)]) {
      const [upload] = await collect(trace.calls());
      await expect(upload.args.first.read()).rejects.toThrow(/data-0-000000\.pvrcbn\.part.* is damaged/);
      await trace.close();
    }
  });

  test('that lacks an indexed part is not extracted as if it were whole', async () => {
    const [path, folder] = [scratch(), scratch('parts')];
    await bundleParts(scratchFolder(recording()), path);
    const { [name('calls', 0, 2)]: _, ...rest } = unzipSync(readFileSync(path));
    writeFileSync(path, zipSync(rest));
    await expect(extractBundle(path, folder)).rejects.toThrow(`${path}: ${name('calls', 0, 2)} is missing`);
    expect(existsSync(folder)).toBe(false);
  });

  test('whose index disagrees with itself is refused', async () => {
    const entries = unzipSync(await traceToBytes(CALLS_WITH_DATA));
    const index = { ...JSON.parse(Buffer.from(entries['index.json'])), frameEnds: [] };
    const zip = zipSync({ ...entries, 'index.json': Buffer.from(JSON.stringify(index)) });
    await expect(traceFromBytes(zip)).rejects.toThrow('index.json is malformed at "frameEnds"');
  });
});

describe('a foreign file is named', () => {
  const text = (content) => Buffer.from(content, 'latin1');

  test.each([
    ['it is empty', text('')],
    ['it is not a Carbon trace', text('hello')],
    ['a GFXReconstruct capture', text('GFXR\0\0\0\0')],
    ['a RenderDoc capture', text('RDOC\0\0\0\0')],
    ['an apitrace trace', text('at\x10\0\0\0')],
    ['a vktrace trace', Buffer.from('07000000000000000cfdeaad68d0adab', 'hex')],
    ['a zip with a trace inside', zipSync({ 'cube.pvrcbn': text('PK') })],
    ['a JSON dump', text('{"number":0,"frame":0}')],
    ['a Git LFS pointer', text('version https://git-lfs.github.com/spec/v1')],
    ['give the folder that holds it', recording()[CALLS]],
    ['cut short or damaged', zipSync(recording()).subarray(0, -30)],
    [`it has no ${META}`, zipSync({ 'manifest.json': text('{"name":"app"}'), 'index.json': text('[]') })],
    ["Imagination's PVRCarbon", zipSync({ '0.pvrcbn.part': text('theirs') })],
  ])('%s', async (cause, bytes) => {
    const path = scratchFile(bytes);
    await expect(openTrace(path)).rejects.toThrow(new RegExp(`^${path}: .*${cause}`));
    await expect(openTrace(path)).rejects.toThrow(TraceError);
    await expect(traceFromBytes(bytes)).rejects.toThrow(cause);
  });

  test('as are a missing file and an empty folder', async () => {
    const folder = scratchFolder({});
    await expect(openTrace(join(folder, 'absent'))).rejects.toThrow('there is no such file');
    await expect(openTrace(folder)).rejects.toThrow('it is not a Carbon trace');
    await expect(bundleParts(join(folder, 'absent'), scratch())).rejects.toThrow('there is no such folder');
  });
});
