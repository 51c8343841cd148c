import fc from 'fast-check';
import { createElement } from 'react';
import { renderToStaticMarkup } from 'react-dom/server';
import ReactMarkdown from 'react-markdown';
import remarkGfm from 'remark-gfm';
import { expect, test } from 'vitest';
import { blocksOf } from './blocks';

const LINES = [
  ...['', '', '', '', 'text', 'more *text*', '# Title', '---', '> quote', '    code', '  indented'],
  ...['- item', '1. item', '```', '```js', '````', '~~~', '  ```', '   ```', '``` a ` b'],
  ...['| a | b |', '|---|---|', '[link]', '[link]: https://example.com'],
];

const html = (text) =>
  renderToStaticMarkup(createElement(ReactMarkdown, { remarkPlugins: [remarkGfm] }, text));

test('the blocks read as the whole does', () => {
  let cut = 0;
  fc.assert(
    fc.property(
      fc.array(fc.constantFrom(...LINES), { minLength: 4, maxLength: 14, size: 'max' }),
      fc.constantFrom('\n', '\r\n'),
      (lines, ending) => {
        const text = lines.join(ending);
        const blocks = blocksOf(text);
        cut += blocks.length - 1;
        expect(blocks.join('')).toBe(text);
        expect(blocks.map(html).filter(Boolean).join('\n')).toBe(html(text));
      },
    ),
    { seed: 6, numRuns: 500 },
  );
  expect(cut).toBeGreaterThan(50);
});

test('a blank line in code cuts nothing', () => {
  expect(blocksOf('One\n\n```\na\n\nb\n```\n\nTwo')).toEqual(['One\n\n', '```\na\n\nb\n```\n\n', 'Two']);
});
