import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Decoration, Op } from '@pvrcbn/native-capture/internal/spirv-grammar';
import { expect, it } from 'vitest';
import { shaderUsage } from '../../src/core/spirv/shader-usage.js';

function usageOf(source) {
  const folder = mkdtempSync(join(tmpdir(), 'carbon-test-'));
  const input = `#version 460\n#extension GL_EXT_buffer_reference : require\n${source}`;
  const output = join(folder, 'shader.spv');
  execFileSync('glslangValidator', ['--target-env', 'vulkan1.2', '--stdin', '-S', 'comp', '-o', output], {
    input,
    timeout: 60_000,
  });
  const usage = shaderUsage(readFileSync(output));
  rmSync(folder, { recursive: true });
  return usage;
}

it('tells the bindings that a shader reads from those that it writes or ignores', () => {
  const { bindings, readsAddresses } = usageOf(`
    layout(set = 1, binding = 0) buffer A { uint read[]; };
    layout(set = 1, binding = 1) buffer B { uint stored[]; };
    layout(set = 1, binding = 2) buffer C { uint counted; };
    layout(set = 1, binding = 3) buffer D { uint ignored; };
    layout(set = 1, binding = 4, r32ui) uniform uimage2D loaded;
    layout(set = 1, binding = 5, r32ui) uniform uimage2D painted[2];
    layout(set = 1, binding = 6, r32ui) uniform uimage2D added;
    void main() {
      stored[0] = read[1] + atomicAdd(counted, 1) + imageAtomicAdd(added, ivec2(0), 1u);
      imageStore(painted[1], ivec2(0), imageLoad(loaded, ivec2(0)));
    }`);
  const found = Object.fromEntries(bindings.map(({ set, binding, writes }) => [`${set}.${binding}`, writes]));
  expect(found).toEqual({ '1.0': false, 1.1: true, 1.2: true, 1.4: false, 1.5: true, 1.6: true });
  expect(readsAddresses).toBe(false);
});

it('tells reading through an address from writing through one', () => {
  const declarations = `
    layout(buffer_reference) buffer Words { uint words[]; };
    layout(push_constant) uniform P { Words far; };
    layout(binding = 0) buffer A { uint near; };`;
  expect(usageOf(`${declarations} void main() { Words copy = far; near = copy.words[0]; }`)).toMatchObject({
    readsAddresses: true,
    writesAddresses: false,
  });
  expect(usageOf(`${declarations} void main() { far.words[0] = near; }`).writesAddresses).toBe(true);
  expect(usageOf(`${declarations} void main() { atomicAdd(far.words[0], 1); }`).writesAddresses).toBe(true);
});

it('assumes the worst of what is not SPIR-V', () => {
  expect(shaderUsage(new Uint8Array(23)).opaque).toBe(true);
  expect(shaderUsage(new Uint8Array(Uint32Array.of(0x07230203, 0, 0, 0, 0, 0).buffer)).opaque).toBe(true);
});

it('counts an instruction that is newer than the grammar as a write to all that it names', () => {
  const instruction = (opcode, ...operands) => [opcode + (operands.length + 1) * 2 ** 16, ...operands];
  const binding = (id, index) => instruction(Op.Decorate, id, Decoration.Binding, index);
  const words = [
    ...[0x07230203, 0x10000, 0, 20, 0],
    ...[10, 11, 12].flatMap(binding),
    ...instruction(Op.Function, 1, 2, 0, 3),
    ...instruction(0xfffe, 10),
    ...instruction(Op.RawAccessChainNV, 4, 13, 11, 5, 5, 5),
    ...instruction(Op.CooperativeVectorStoreNV, 13, 5, 6),
    // The last word is a literal, which only looks like the third variable.
    ...instruction(Op.CompositeExtract, 4, 14, 6, 12),
  ];
  expect(shaderUsage(new Uint8Array(Uint32Array.from(words).buffer)).bindings).toEqual([
    { set: 0, binding: 0, writes: true },
    { set: 0, binding: 1, writes: true },
  ]);
});
