import fc from 'fast-check';
import { expect, test } from 'vitest';
import { joinWords, splitWords } from './command-words';

test('any words survive the edit box', () => {
  const word = fc.string({ unit: fc.constantFrom(...'a -\t\n\r\'"\\${}é') });
  fc.assert(
    fc.property(fc.array(word), (words) => void expect(splitWords(joinWords(words))).toEqual(words)),
    { seed: 6, numRuns: 500 },
  );
});

test('a command from a README is split as a shell would, with nothing expanded', () => {
  expect(splitWords(`docker run \\\n  -e A='b c' \${HOME}/x ""`)).toEqual([
    'docker',
    'run',
    '-e',
    'A=b c',
    '${HOME}/x',
    '',
  ]);
  expect(() => splitWords('node "x')).toThrow('a " that is never closed');
});
