import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ENCODINGS, UNICODE_ENCODINGS } from '@/lib/file-types';
import { nameFromBytes } from '../../platform/file-names';
import { decodeFile, encodeFile } from './encodings';
import { withLf, withLineEndsOf } from './line-ends';
import { decodeWithStrays, encodeWithStrays } from './stray-bytes';

const check = (property) => fc.assert(property, { seed: 3, numRuns: 1000 });
const end = fc.constantFrom('\n', '\r\n', '\r');
const messy = fc.string({ unit: fc.oneof(end, fc.constantFrom('a', 'b')), maxLength: 40 });

test('any bytes that open as text are saved again unchanged', () => {
  const start = fc.constantFrom([], [0xef, 0xbb, 0xbf], [0xff, 0xfe], [0xfe, 0xff]);
  let opened = 0;
  check(
    fc.property(
      start,
      fc.uint8Array({ maxLength: 12 }),
      fc.constantFrom(undefined, ...ENCODINGS),
      (mark, rest, wanted) => {
        const bytes = Buffer.from([...mark, ...rest]);
        let file;
        try {
          file = decodeFile(bytes, 'file', wanted);
        } catch (error) {
          expect(error.message).toBe(`file is not ${wanted} text.`);
        }
        if (!file) return;
        opened++;
        expect(encodeFile({ ...file, text: withLineEndsOf(file.text, withLf(file.text)) }, 'file')).toEqual(
          bytes,
        );
      },
    ),
  );
  expect(opened).toBeGreaterThan(300);
});

test('stray bytes read the same wherever the text is cut, and are written back', () => {
  const parts = [...'aé羊🐑\uf7e9', [0x80], [0xe9], [0xf0, 0x9f]].map((part) => Buffer.from(part));
  check(
    fc.property(fc.array(fc.constantFrom(...parts), { maxLength: 80, size: 'max' }), (chosen) => {
      const bytes = Buffer.concat(chosen);
      expect(decodeWithStrays(bytes)).toBe(nameFromBytes(bytes));
      expect(encodeWithStrays(decodeWithStrays(bytes)).equals(bytes)).toBe(true);
    }),
  );
});

test('marked Unicode reads back as it was written', () => {
  const texts = fc.string({ unit: 'grapheme' });
  check(
    fc.property(texts, fc.constantFrom(...UNICODE_ENCODINGS), (text, encoding) => {
      const file = { text, encoding, bom: true };
      expect(decodeFile(encodeFile(file, 'file'), 'file')).toEqual(file);
    }),
  );
});

test('whatever the line ends, saved text reads back as it was typed', () => {
  check(
    fc.property(messy, messy.map(withLf), (original, typed) => {
      expect(withLf(withLineEndsOf(original, typed))).toBe(typed);
      expect(withLineEndsOf(original, withLf(original))).toBe(original);
    }),
  );
});

test('a line that was not touched keeps its end', () => {
  const lines = fc.array(fc.tuple(end, fc.constantFrom('keep', 'drop', 'change', 'add')), { maxLength: 30 });
  check(
    fc.property(lines, (plan) => {
      const original = plan.map(([lineEnd], n) => `<${n}>${lineEnd}`).join('');
      const edit = (n) => ({ keep: `<${n}>\n`, drop: '', change: 'new\n', add: `new\n<${n}>\n` });
      const saved = withLineEndsOf(original, plan.map(([, act], n) => edit(n)[act]).join(''));
      for (const [, n, lineEnd] of saved.matchAll(/<(\d+)>(\r\n|\r|\n)/g)) expect(lineEnd).toBe(plan[n][0]);
    }),
  );
});
