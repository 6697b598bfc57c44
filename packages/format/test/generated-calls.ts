import fc from 'fast-check';
import { ExactNaN } from '../src/index.js';

const integer = (bits, signed) => fc.integer({ min: signed ? -(2 ** (bits - 1)) : 0, max: 2 ** (bits - signed) - 1 });
const orNull = (arbitrary) => fc.option(arbitrary, { freq: 8 });
const nan = (min, quiet, max) =>
  fc.bigInt({ min, max }).map((bits) => (bits === quiet ? Number.NaN : new ExactNaN(bits)));

const SCALARS = {
  ...Object.fromEntries(
    [8, 16, 32].flatMap((bits) => [
      [`u${bits}`, integer(bits, 0)],
      [`i${bits}`, integer(bits, 1)],
    ]),
  ),
  u64: fc.bigInt({ min: 0n, max: 2n ** 64n - 1n }),
  i64: fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }),
  f32: fc.oneof(fc.float(), nan(0x7f800001n, 0x7fc00000n, 0x7fffffffn)),
  f64: fc.oneof(fc.double(), nan(0x7ff0000000000001n, 0x7ff8000000000000n, 0x7fffffffffffffffn)),
  string: orNull(fc.string({ unit: 'binary' })),
  bytes: orNull(fc.uint8Array()),
  data: orNull(
    fc.tuple(fc.constantFrom(0, 3, 1023, 1024), fc.nat(2)).map(([size, byte]) => new Uint8Array(size).fill(byte)),
  ),
};

const { shape } = fc.letrec((tie) => ({
  members: fc.array(tie('shape'), { maxLength: 3 }),
  shape: fc.oneof(
    { maxDepth: 3 },
    {
      weight: 4,
      arbitrary: fc
        .constantFrom(...Object.keys(SCALARS), 'handle', 'enum', 'flags', 'constant')
        .map((kind) => ({ kind })),
    },
    fc.record({ kind: fc.constant('optional'), inner: tie('shape') }),
    fc.record({
      kind: fc.constant('array'),
      inner: tie('shape'),
      length: fc.option(fc.nat(3), { nil: undefined, freq: 2 }),
    }),
    { weight: 2, arbitrary: fc.record({ kind: fc.constantFrom('struct', 'union', 'chain'), members: tie('members') }) },
  ),
}));

function describeMembers(shapes, signatures) {
  const described = shapes.map((each) => describe(each, signatures));
  return {
    fields: described.map(({ type }, at) => ({ name: `m${at}`, type })),
    values: Object.fromEntries(described.map(({ value }, at) => [`m${at}`, value])),
  };
}

/** Gives a shape's type and an arbitrary of its decoded values, and adds the signatures that it needs. */
function describe({ kind, inner, length, members }, signatures) {
  const named = (signature) => {
    const name = `T${signatures.length}`;
    signatures.push({ kind, name, ...signature });
    return name;
  };
  if (kind in SCALARS) return { type: kind, value: SCALARS[kind] };
  if (kind === 'constant') return { type: { constant: 'SEVEN', value: 7 }, value: fc.constant(7) };
  if (kind === 'handle') return { type: named({}), value: fc.maxSafeNat() };
  if (kind === 'enum') return { type: named({ base: 'i32', values: { A: 0, B: -1 } }), value: SCALARS.i32 };
  if (kind === 'flags') return { type: named({ base: 'u64', values: { A: 1, B: 4 } }), value: SCALARS.u64 };
  if (inner) {
    const { type, value } = describe(inner, signatures);
    if (kind === 'optional') return { type: { optional: type }, value: orNull(value) };
    const items = fc.array(value, { minLength: length ?? 0, maxLength: length ?? 4 });
    return { type: { array: type, length }, value: length === undefined ? orNull(items) : items };
  }
  // A link's own chain is not stored, so links get none.
  const { fields, values } = describeMembers(
    members.filter((each) => kind !== 'chain' || each.kind !== 'chain'),
    signatures,
  );
  if (kind === 'struct') return { type: named({ fields }), value: fc.record(values) };
  if (kind === 'union') {
    const choices = Object.entries(values).map(([name, value]) => fc.record({ [name]: value }));
    return { type: named({ fields }), value: fc.oneof(fc.constant({}), ...choices) };
  }
  const $type = named({ kind: 'struct', fields, tag: signatures.length });
  return { type: 'chain', value: fc.array(fc.record({ $type: fc.constant($type), ...values }), { maxLength: 2 }) };
}

/** The signatures of a made-up command, `generated`, with arguments and a result for it. */
export const generatedCall = fc
  .tuple(fc.array(shape, { maxLength: 5 }), shape, fc.nat(31))
  .chain(([params, returns, outs]) => {
    const signatures = [];
    const { fields, values } = describeMembers(params, signatures);
    const result = describe(returns, signatures);
    signatures.push({
      kind: 'command',
      name: 'generated',
      id: 0,
      api: 'toy',
      params: fields.map((field, at) => ({ ...field, out: Boolean(outs & (1 << at)) })),
      result: result.type,
    });
    return fc.record({ signatures: fc.constant(signatures), args: fc.record(values), result: result.value });
  });

/** A value in a form that compares by content: bulk data is read, and a NaN shows its bits. */
export async function comparable(value) {
  if (value instanceof ExactNaN) return String(value);
  if (!value || typeof value !== 'object') return value;
  if (value instanceof Uint8Array || value.read)
    return Buffer.from(value.read ? await value.read() : value).toString('hex');
  if (Array.isArray(value)) return Promise.all(value.map(comparable));
  return Object.fromEntries(await comparable(Object.entries(value)));
}
