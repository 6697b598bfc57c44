import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createCall, ExactNaN, Schema, TraceError, traceFromBytes, traceToBytes, UsageError } from '@pvrcbn/format';
import { GL, gles } from '@pvrcbn/native-capture/gles';
import fc from 'fast-check';
import { afterAll, describe, expect, it } from 'vitest';
import { exportCpp } from '../src/export/cpp/export-cpp.js';
import { floatLiteral, quoted } from '../src/export/cpp/literals.js';

const root = mkdtempSync(join(tmpdir(), 'export-cpp-'));
afterAll(() => rmSync(root, { recursive: true }));
const newFolder = () => join(mkdtempSync(join(root, 'case-')), 'out');
const traceOf = async (...calls) => traceFromBytes(await traceToBytes(calls));

describe('C++ literals', () => {
  it('give any text back, from printable ASCII', () => {
    const unescaped = (literal: string) =>
      literal
        .slice(1, -1)
        .replace(/\\([0-7]{3}|.)/g, (_, code) =>
          code.length === 3 ? String.fromCharCode(Number.parseInt(code, 8)) : ({ n: '\n', t: '\t' }[code] ?? code),
        );
    fc.assert(
      fc.property(
        fc.oneof(fc.string({ unit: 'binary' }), fc.string({ unit: fc.constantFrom(...'?/\\"\n1\x01') })),
        (text) => {
          expect(quoted(text)).toMatch(/^"(?!.*\?\?)(\\.|[ !#-[\]-~])*"$/);
          expect(Buffer.from(unescaped(quoted(text)), 'latin1').toString()).toBe(text);
        },
      ),
      { seed: 1, numRuns: 500 },
    );
  });

  it("keep a float's bits", () => {
    fc.assert(
      fc.property(fc.float({ noNaN: true, noDefaultInfinity: true }), (value) =>
        Object.is(Math.fround(Number.parseFloat(floatLiteral(value, 32))), value),
      ),
      { seed: 1, numRuns: 2000 },
    );
    const special = [Math.fround(0.1), 3, Number.NEGATIVE_INFINITY, new ExactNaN(0xffffffffn)];
    expect(special.map((value) => floatLiteral(value, 32))).toEqual([
      '0.1f',
      '3.0f',
      'floatBits(0xff800000)',
      'floatBits(0xffffffff)',
    ]);
  });
});

describe('exportCpp', () => {
  const clear = gles.create('glClear', { mask: GL.GL_COLOR_BUFFER_BIT | GL.GL_DEPTH_BUFFER_BIT });

  it('writes a set-up, a function a frame with named values, and labels as comments', async () => {
    const folder = newFolder();
    const label = gles.create('glObjectLabel', { label: 'a\\\n*/\x1b' });
    const end = clear.at({ frame: 7, endsFrame: true });
    await exportCpp(
      await traceOf(gles.create('glEnable', { cap: GL.GL_BLEND }, { setup: true }), label.at({ frame: 7 }), end),
      folder,
    );
    expect(readFileSync(join(folder, 'trace_001.cpp'), 'utf8')).toContain(String.raw`void rebuildState() {
  glEnable(GL_BLEND);
}

void frame7() {
  // glObjectLabel "a\\\n*/\033"
  glClear(GL_DEPTH_BUFFER_BIT | GL_COLOR_BUFFER_BIT);
`);
  });

  it('refuses a label that is no name, and a folder with something in it', async () => {
    const [folder, trace] = [newFolder(), await traceOf(clear)];
    await expect(exportCpp(trace, folder, { label: '../a b' })).rejects.toThrow(UsageError);
    writeFileSync(join(folder, '..', 'mine'), '');
    await expect(exportCpp(trace, join(folder, '..'))).rejects.toThrow(/is not empty/);
    await expect(exportCpp(trace, join(folder, '..', 'mine'))).rejects.toThrow(/not a folder/);
    expect(existsSync(folder)).toBe(false);
  });

  it.each([
    ['system', { mask: 'reboot' }],
    ['glClear', { mask: '0); system("reboot"' }],
  ])("leaves nothing of a trace whose %s is not the API's", async (name, args) => {
    const folder = newFolder();
    const schema = new Schema([
      { kind: 'command', name, id: 0, api: 'gles', params: [{ name: 'mask', type: 'string' }] },
    ]);
    await expect(exportCpp(await traceOf(createCall(schema, name, args)), folder)).rejects.toThrow(TraceError);
    expect(readdirSync(join(folder, '..'))).toEqual([]);
  });

  it('leaves nothing when it is stopped', async () => {
    const folder = newFolder();
    await expect(exportCpp(await traceOf(clear), folder, { signal: AbortSignal.abort() })).rejects.toThrow(/abort/);
    expect(readdirSync(join(folder, '..'))).toEqual([]);
  });
});
