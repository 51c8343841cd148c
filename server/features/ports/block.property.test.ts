import fc from 'fast-check';
import { expect, test } from 'vitest';
import { findFree, withSlots } from './block';

const SEEDED = { seed: 5, numRuns: 300 };

test('a block touches no other and no port in use, also after the range has changed, and is found if there is one', () => {
  const range = { first: 100, last: 141 };
  const port = fc.integer({ min: 90, max: 150 });
  fc.assert(
    fc.property(
      fc.array(port, { maxLength: 8 }),
      fc.array(port, { maxLength: 12 }),
      fc.nat(),
      (firsts, inUse, seed) => {
        const taken = firsts.map((first) => ({ workspaceId: '', first, slots: ['', '', ''] }));
        const busy = new Set([
          ...inUse,
          ...firsts.flatMap((first) => [0, 1, 2, 3, 4, 5].map((step) => first + step)),
        ]);
        const free = Array.from({ length: 10 }, (_, at) => 100 + 4 * at).filter((first) =>
          [0, 1, 2, 3].every((step) => !busy.has(first + step)),
        );
        const find = () => findFree(range, 4, taken, new Set(inUse), seed);
        if (free.length > 0) expect(free).toContain(find());
        else expect(find).toThrow('no free block');
      },
    ),
    SEEDED,
  );
});

test('through any edits, a name that stays keeps its port, and no two share one', () => {
  const edits = fc.array(fc.shuffledSubarray([...'abcdef', ':3000'], { maxLength: 4 }), { maxLength: 12 });
  fc.assert(
    fc.property(edits, (all) => {
      let block = { workspaceId: '', first: 100, slots: ['', '', '', '', ''] };
      for (const names of all) {
        const next = withSlots(block, names, () => false, new Set([101]));
        for (const name of names) {
          expect(next.slots.filter((slot) => slot === name)).toHaveLength(1);
          if (block.slots.includes(name)) expect(next.slots.indexOf(name)).toBe(block.slots.indexOf(name));
        }
        // A program cannot have the port that is in use; a preview uses only the one that goes with it.
        expect(['', ':3000']).toContain(next.slots[1]);
        block = next;
      }
    }),
    SEEDED,
  );
});
