import fc from 'fast-check';
import { expect, test } from 'vitest';
import { choicesIn } from './choices';

const keysIn = (screen) => choicesIn(screen.split('\n')).map(({ keys }) => keys);

test('a menu is read whole, in a box or not, whichever line is chosen and whatever list came before', () => {
  const labels = fc.array(fc.stringMatching(/^[A-Z][a-z ,]{0,20}[a-z]$/), { minLength: 2, maxLength: 9 });
  fc.assert(
    fc.property(
      labels,
      fc.nat(),
      fc.constantFrom('❯', '›', '●', '>'),
      fc.boolean(),
      (all, chosen, mark, boxed) => {
        const lines = all.map(
          (label, at) => `${at === chosen % all.length ? mark : ' '} ${at + 1}. ${label}`,
        );
        const screen = ['1. A plan', '2. Of steps', 'Go on?', ...lines, '', 'Esc to cancel'];
        expect(choicesIn(screen.map((line) => (boxed ? `│ ${line.padEnd(40)}│` : line)))).toEqual(
          all.map((label, at) => ({ keys: String(at + 1), label })),
        );
      },
    ),
    { seed: 7, numRuns: 200 },
  );
});

test.each([
  ['Overwrite? [y/N] ', ['y', 'n']],
  ['Continue connecting (yes/no/[fingerprint])?', ['yes', 'no']],
  ['Overwrite? [y/N] y', []],
  ['1. Read the code\n2. Delete it\nShall I?', []],
  ['❯ 2. Its first line is cut off\n  3. No', []],
  [`❯ 1. Yes\n  2. No${'\nlater output'.repeat(9)}`, []],
])('%j offers %j', (screen, keys) => expect(keysIn(screen)).toEqual(keys));
