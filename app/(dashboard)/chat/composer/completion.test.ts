import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compactionIn, complete, typedAt } from './completion';

test.each([
  ['/rev|', { sign: '/', query: 'rev' }],
  ['see @src/a|pp', { sign: '@', query: 'src/a' }],
  ['see /etc|', undefined],
  ['me@example|', undefined],
  ['|@a', undefined],
  ['@a |', undefined],
])('what is typed in %s', (marked, wanted) => {
  const typed = typedAt(marked.replace('|', ''), marked.indexOf('|'));
  expect(typed && { sign: typed.sign, query: typed.query }).toEqual(wanted);
});

test('completing replaces one word, keeps the others, and offers nothing more', () => {
  const word = fc.stringMatching(/^[a-c@/]{1,4}$/);
  const words = fc.array(word, { maxLength: 3 });
  fc.assert(
    fc.property(words, word, words, fc.nat(4), (before, partial, after, into) => {
      const text = [...before, `@${partial}`, ...after].join(' ');
      const caret = [...before, `@${partial.slice(0, into)}`].join(' ').length;
      const done = complete(text, typedAt(text, caret), 'my file.ts');
      expect(done.text.trimEnd()).toBe([...before, '@"my file.ts"', ...after].join(' '));
      expect(typedAt(done.text, done.caret)).toBeUndefined();
    }),
    { seed: 6 },
  );
});

test('only /compact itself compacts', () => {
  expect(['/compact', '/compact keep\nthis', '/compactly', 'a /compact'].map(compactionIn)).toEqual([
    '',
    'keep\nthis',
    undefined,
    undefined,
  ]);
});
