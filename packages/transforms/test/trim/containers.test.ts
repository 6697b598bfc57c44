import fc from 'fast-check';
import { expect, it } from 'vitest';
import { IntervalMap } from '../../src/core/interval-map.js';
import { PagedBytes } from '../../src/slice/paged-bytes.js';

const interval = (size) => fc.tuple(fc.nat(size), fc.nat(size)).map((ends) => ends.sort((a, b) => a - b));

it('an interval map agrees with an array, and joins equal neighbours', () => {
  const change = fc.tuple(interval(40), fc.constantFrom('a', 'b', undefined));
  fc.assert(
    fc.property(fc.array(change), interval(40), (changes, [from, to]) => {
      const [map, model] = [new IntervalMap(), new Array(40).fill(undefined)];
      for (const [[begin, end], value] of changes) {
        if (value) map.set(begin, end, value);
        else map.delete(begin, end);
        model.fill(value, begin, end);
      }
      const seen = new Array(40).fill('unlisted');
      const entries = map.within(from, to);
      for (const { begin, end, value } of [...entries, ...map.gaps(from, to)]) seen.fill(value, begin, end);
      expect(seen).toEqual(model.map((value, at) => (at >= from && at < to ? value : 'unlisted')));
      expect(map.overlaps(from, to)).toBe(model.slice(from, to).some(Boolean));
      expect(
        entries.filter(({ begin, value }, at) => entries[at - 1]?.end === begin && entries[at - 1].value === value),
      ).toEqual([]);
    }),
    { seed: 1, numRuns: 500 },
  );
});

it('each snapshot of paged bytes keeps what it saw, whatever is written later', async () => {
  const size = 600_000;
  const small = fc.tuple(fc.nat(size - 9000), fc.nat(9000)).map(([begin, length]) => [begin, begin + length]);
  const action = fc.tuple(fc.boolean(), fc.oneof(interval(size), small));
  await fc.assert(
    fc.asyncProperty(fc.array(action, { maxLength: 16, size: 'max' }), async (actions) => {
      const [bytes, model, snapshots] = [new PagedBytes(), Buffer.alloc(size), []];
      for (const [at, [writes, [begin, end]]] of actions.entries()) {
        const data = Buffer.alloc(end - begin, `write ${at}..`);
        if (!writes) snapshots.push([bytes.snapshot(begin, end), begin, end, Buffer.from(model.subarray(begin, end))]);
        else {
          await bytes.write([{ begin, end }], { size: data.length, read: async () => data }, at);
          model.set(data, begin);
        }
      }
      for (const [snapshot, begin, end, expected] of [...snapshots, [bytes, 0, size, model]]) {
        expect(expected.equals(await snapshot.read(begin, end))).toBe(true);
      }
    }),
    { seed: 1, numRuns: 100 },
  );
});
