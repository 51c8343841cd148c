import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeText } from './files';

test('text reads the same in every encoding and with every line end', () => {
  const line = fc.string({ unit: 'grapheme' }).map((text) => `#${text.replace(/[\r\n]/g, '')}`);
  const saved = fc.record({
    lines: fc.array(line, { minLength: 2 }),
    end: fc.constantFrom('\n', '\r\n', '\r'),
    mark: fc.constantFrom('', '\ufeff'),
    encoding: fc.constantFrom('utf8', 'utf16le', 'utf16be'),
  });
  const property = fc.property(saved, ({ lines, end, mark, encoding }) => {
    const bytes = Buffer.from(mark + lines.join(end), encoding === 'utf8' ? 'utf8' : 'utf16le');
    expect(decodeText(encoding === 'utf16be' ? bytes.swap16() : bytes, 'It')).toBe(lines.join('\n'));
  });
  fc.assert(property, { seed: 4180 });
});
