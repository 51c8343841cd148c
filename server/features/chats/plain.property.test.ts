import fc from 'fast-check';
import { expect, test } from 'vitest';
import { withoutMarkdown } from './plain';

test.each([
  ['## The **`sum`** is _now_ *right*', 'The sum is now right'],
  ['> - See [the docs](https://a.invalid/b)', '• See the docs (https://a.invalid/b)'],
  ['| Tea | `a|b` |\r\n| --- | :-: |', ' Tea  ·  a|b '],
  ['```js\n# a **b**\n```\nDone', '# a **b**\nDone'],
  ['src/**/*.ts, 2 * 3 * 4, `**kwargs**` and __init__ of snake_case_name', undefined],
])('%j reads as plain text', (markdown, plain) => {
  expect(withoutMarkdown(markdown)).toBe(plain ?? markdown.replaceAll('`', ''));
});

test('no letter is lost or moved', () => {
  const unit = fc.constantFrom('a', 'b', 'c', ' ', '\n', ...'*_#>|-[]()!', '**', '`x', '~~y');
  const letters = (text) => text.replace(/[^a-z]/g, '');
  fc.assert(
    fc.property(fc.string({ unit, maxLength: 80, size: 'max' }), (text) => {
      expect(letters(withoutMarkdown(text))).toBe(letters(text));
    }),
    { seed: 8, numRuns: 500 },
  );
});
