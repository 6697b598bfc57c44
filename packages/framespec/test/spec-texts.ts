import fc from 'fast-check';

const frame = fc.nat(60);
const size = fc.integer({ min: 1, max: 9 });

function repeats(first, width, period, limit) {
  const segments = [];
  for (let start = first; start <= limit; start += period) segments.push([start, Math.min(start + width - 1, limit)]);
  return segments;
}

/** Endless repetitions are spelled out this far. Finite specs end well before it. */
export const HORIZON = 300;

const plain = fc.oneof(
  frame.map((first) => ({ text: `${first}`, segments: [[first, first]] })),
  fc.tuple(frame, fc.nat(9), fc.constantFrom('', 'frames-')).map(([first, more, prefix]) => ({
    text: `${prefix}${first}-${first + more}`,
    segments: [[first, first + more]],
  })),
  frame.map((first) => ({ text: `${first}-`, segments: [[first, Infinity]] })),
  fc.constant({ text: 'all', segments: [[0, Infinity]] }),
  fc.tuple(frame, fc.nat(20), size).map(([first, count, interval]) => ({
    text: `${first}-${count}-${interval}`,
    segments: repeats(first, 1, interval, count ? first + count - 1 : HORIZON),
  })),
);

const repetition = fc.tuple(frame, size, size, fc.nat(2)).map(([first, width, period, form]) => {
  const range = `${first}-${first + width - 1}`;
  if (form === 0) return { text: `${range},...`, first, width, period: width };
  if (form === 1) return { text: `${range},${first + period}...`, first, width, period };
  return { text: `${first},${first + period}...`, first, width: 1, period };
});

const ended = fc.tuple(repetition, fc.nat(40), fc.option(size)).map(([{ text, first, width, period }, gap, more]) => {
  const end = first + Math.max(width, period + 1) + gap;
  if (more) {
    const segments = [...repeats(first, width, period, end - 1), [end, end + more]];
    return { text: `${text},${end}-${end + more}`, segments };
  }
  const segments = repeats(first, width, period, end);
  return { text: `${text},${end}`, segments: segments.at(-1)[1] === end ? segments : [...segments, [end, end]] };
});

const endless = repetition.map(({ text, first, width, period }) => ({
  text,
  segments: repeats(first, width, period, HORIZON),
}));

/** The naive model: a valid spec with every one of its segments listed, in no order. */
export const modelledSpec = fc
  .tuple(fc.array(fc.oneof(plain, ended), { maxLength: 3 }), fc.oneof(plain, ended, endless))
  .map(([some, last]) => [...some, last])
  .map((pieces) => ({
    text: pieces.map(({ text }) => text).join(),
    segments: pieces.flatMap((each) => each.segments),
  }));

const number = fc.oneof(
  { weight: 12, arbitrary: frame.map(String) },
  fc.constantFrom('007', '4294967296', '9007199254740990', '9007199254740991', '9007199254740992', '9'.repeat(30)),
);
const joint = fc.constantFrom(',', ',', ',', ',', '-', '-', '...,', ',...,', '…', ' , ', '–', '-,');
const oddity = fc.constantFrom('all', 'ALL', 'frames', 'frames-', '.', '..', '“', '”', '\u00a0', '\ufeff', '😀', 'K');

/** Text that is often a spec, and otherwise fails in every way there is. */
export const nearSpec = fc.oneof(
  {
    weight: 4,
    arbitrary: fc
      .tuple(fc.array(fc.tuple(number, joint), { maxLength: 5 }), number, fc.constantFrom('', '', '...', '-'))
      .map((pieces) => pieces.flat(2).join('')),
  },
  fc.array(fc.oneof(number, joint, oddity), { maxLength: 7 }).map((tokens) => tokens.join('')),
  fc.string({ unit: 'binary', maxLength: 6 }),
);
