import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { commandLineOf } from './command-line';

test('a shell gives the program the very words that the command had', () => {
  const word = fc.string({ unit: fc.constantFrom(...`a '"\\$\`*~#;=é\n`), maxLength: 6 });
  const [words] = fc.sample(fc.array(word, { minLength: 300, maxLength: 300 }), { seed: 7, numRuns: 1 });
  const printed = execFileSync('sh', ['-c', commandLineOf(['printf', '%s\\0', ...words])], {
    encoding: 'utf8',
  });
  expect(printed.split('\0').slice(0, -1)).toEqual(words);
});

test('a line for the shell is shown as it was typed', () => {
  expect(commandLineOf(['sh', '-c', 'make && make test'])).toBe('make && make test');
});
