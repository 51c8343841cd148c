import fc from 'fast-check';
import { expect, test } from 'vitest';
import { insertedText, keysForEdit, withModifiers } from './keys';

const SEEDED = { seed: 7, numRuns: 500 };
const text = fc.string({ unit: fc.constantFrom('a', 'b', ' ', 'é', '你', '😀', '😁'), maxLength: 8 });
const typeInto = (line, keys) =>
  [...keys].reduce((now, key) => (key === '\x7f' ? now.slice(0, -1) : [...now, key]), [...line]).join('');

test('after any edits the line reads as the field does, and what came before the field is untouched', () => {
  fc.assert(
    fc.property(text, text, fc.array(text), (earlier, settled, edits) => {
      let [line, field] = [earlier, settled];
      for (const edit of edits) {
        line = typeInto(line, keysForEdit(field, settled + edit, [...settled].length));
        field = settled + edit;
        expect(line).toBe(earlier + edit);
      }
    }),
    SEEDED,
  );
});

test('a correction of settled text erases nothing, and Backspace over it does', () => {
  expect(keysForEdit('ca', 'Ca ', 1)).toBe(' ');
  expect(keysForEdit('ec', 'e', 2)).toBe('\x7f');
});

test('one character is found wherever it was put', () => {
  fc.assert(
    fc.property(text, fc.constantFrom('a', '😀'), text, (start, key, end) => {
      expect(insertedText(start + end, start + key + end)).toBe(key);
      expect(insertedText(start + key + end, start + end)).toBe('');
    }),
    SEEDED,
  );
});

test.each([
  ['C', { ctrl: true }, '\x03'],
  [' ', { ctrl: true }, '\x00'],
  ['é', { ctrl: true }, 'é'],
  ['x', { ctrl: true, alt: true }, '\x1b\x18'],
  ['\r', { alt: true }, '\x1b\r'],
  ['\x1bOC', { alt: true }, '\x1b[1;3C'],
  ['\x1b[<0;1;1M', { ctrl: true }, undefined],
  ['\x1b[200~text\x1b[201~', { alt: true }, undefined],
])('%j with %j', (key, modifiers, sent) => expect(withModifiers(key, modifiers)).toBe(sent));
