import { createCall, Schema } from '../src/index.js';

export const fields = (types) => Object.entries(types).map(([name, type]) => ({ name, type }));

const command = (id, name, params, result?) => ({
  kind: 'command',
  name,
  id,
  api: 'toy',
  params: fields(params),
  result,
});

export const SIGNATURES = [
  { kind: 'handle', name: 'Image' },
  { kind: 'enum', name: 'Status', base: 'i32', values: { OK: 0, FINE: 0, LOST: -4 } },
  { kind: 'flags', name: 'Usage', base: 'u64', values: { READ: 1, WRITE: 2, BOTH: 3, TOP: '9223372036854775808' } },
  { kind: 'union', name: 'Colour', fields: fields({ floats: { array: 'f32', length: 2 }, packed: 'u32' }) },
  {
    kind: 'struct',
    name: 'ImageInfo',
    tag: 0,
    fields: fields({
      sType: { constant: 'IMAGE_INFO', value: 0 },
      next: 'chain',
      usage: 'Usage',
      sizes: { array: 'u8' },
    }),
  },
  { kind: 'struct', name: 'Tint', tag: 1000000007, fields: fields({ next: 'chain', colour: 'Colour' }) },
  { kind: 'struct', name: 'Marker', tag: 2, fields: fields({ next: 'chain' }) },
  { kind: 'struct', name: 'Node', fields: fields({ child: { optional: 'Node' } }) },
  command(0, 'draw', { count: 'u32' }),
  command(1, 'present', {}),
  command(2, 'upload', { first: 'data', second: 'data' }),
  command(3, 'label', { text: 'string' }),
  command(4, 'walk', { root: 'Node' }),
  {
    ...command(200, 'createImage', {}, 'Status'),
    params: [{ name: 'image', type: 'Image', out: true }, ...fields({ info: { optional: 'ImageInfo' } })],
  },
];

export const TOY = new Schema(SIGNATURES);

export const toyCall = (name, args = {}, options = {}) => createCall(TOY, name, args, options);

/** A call whose one argument, `value`, has the given type. */
export function callOfType(type, value, signatures = SIGNATURES) {
  return createCall(new Schema([...signatures, command(9, 'take', { value: type })]), 'take', { value });
}

/** Numbered calls: in each frame two draws, whose count is the frame, and a present. */
export function toyFrames(frames) {
  return frames.flatMap((frame) => [
    toyCall('draw', { count: frame }, { number: frame * 3, frame }),
    toyCall('draw', { count: frame }, { number: frame * 3 + 1, frame }),
    toyCall('present', {}, { number: frame * 3 + 2, frame, endsFrame: true }),
  ]);
}

export const filled = (size, byte) => new Uint8Array(size).fill(byte);
