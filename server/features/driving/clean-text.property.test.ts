import { appendFileSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { encodeKey } from '@/lib/keys';
import { cleanLines } from './clean-text';
import { readTerminal, readTerminalEnd } from './terminal-text';

const SEEDED = { seed: 8, numRuns: 300 };
const SHAPE = { cols: 80, maxChars: 1000 };
const joined = (lines) => lines.map(({ text }) => text).join('');
function allLines(...given) {
  const [lines, found] = [[], cleanLines(...given)];
  for (let next; !next?.done; lines.push(next.value)) next = found.next();
  return lines;
}
const clean = (raw) => joined(allLines(Buffer.from(raw), 0, SHAPE));

const dir = mkdtempSync(join(tmpdir(), 'drover-text-'));
const log = { dir, cols: 80 };
const file = join(dir, 'output-0.log');
afterAll(() => rmSync(dir, { recursive: true }));

test.each([
  ['colours and titles', '\x1b]0;title\x07\x1b[1;31mred\x1b[m\r\n', 'red\n'],
  ['a link', '\x1b]8;;http://a\x1b\\here\x1b]8;;\x1b\\', 'here'],
  ['a progress bar', '10%\r55%\r\x1b[Kdone\r\n', 'done\n'],
  ['a rubbed-out letter', 'cax\b \bt\r\nno\b \b\r\n', 'cat\nn\n'],
  ["readline's prompt", '\x1b[1G\x1b[0Jname: (a) \x1b[11G', 'name: (a) '],
  ['moves in place of spaces', 'one\x1b[1Ctwo\x1b[10Gthree', 'one two  three'],
  ['a full screen', '\x1b[2J\x1b[1;1Htop\x1b[1;6Hright\x1b[3;3Hbelow', 'top  right\n  below'],
  ["a shell's wrap", `${'x'.repeat(80)} \ry\r\n`, `${'x'.repeat(80)}y\n`],
  ['tabs and other scripts', 'é\t日本😀\r\n', 'é\t日本😀\n'],
])('%s', (_, raw, text) => expect(clean(raw)).toBe(text));

test('no bytes give a control character, an overlong line, or offsets that go back', () => {
  const piece = fc.oneof(
    fc.uint8Array({ maxLength: 8 }),
    fc
      .constantFrom(
        '\x1b',
        '\x1b[',
        '\x1b]',
        '\x1bP',
        '\x07',
        '\r',
        '\n',
        '\t',
        '\b',
        '999',
        ';',
        ...'CDGHJK@PXm',
        '😀',
        '\x9b',
        'x'.repeat(70),
      )
      .map((text) => Buffer.from(text)),
  );
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 80, size: 'max' }), (pieces) => {
      const bytes = Buffer.concat(pieces);
      const lines = allLines(bytes, 5, { cols: 20, maxChars: 100 });
      expect(joined(lines)).not.toMatch(/[\x00-\x08\x0b-\x1f\x7f-\x9f]/);
      expect(joined(lines).isWellFormed()).toBe(true);
      expect(Math.max(...lines.map(({ text }) => text.length))).toBeLessThanOrEqual(100);
      const ends = [5, ...lines.map(({ end }) => end), 5 + bytes.length];
      expect(ends).toEqual(ends.toSorted((a, b) => a - b));
    }),
    { ...SEEDED, numRuns: 500 },
  );
});

test('wherever output is cut and however little is read at once, following it gives each character once', async () => {
  const word = fc.constantFrom('a', 'é', '日本', '😀', '\n', 'long'.repeat(40));
  const noise = fc.constantFrom(
    '',
    '\x1b[38;5;1m',
    '\x1b]2;tïtle\x07',
    '\x1b]8;;x\x1b\\',
    '\x1b(B',
    '\x1b[?25l',
  );
  const parts = fc.array(fc.tuple(word, noise), { maxLength: 30 });
  await fc.assert(
    fc.asyncProperty(
      parts,
      fc.array(fc.integer({ min: 1, max: 60 }), { maxLength: 12 }),
      async (parts, cuts) => {
        let raw = Buffer.from(parts.flat().join('').replaceAll('\n', '\r\n'));
        let [seen, cursor] = ['', 0];
        writeFileSync(file, '');
        for (const cut of [...cuts, raw.length]) {
          appendFileSync(file, raw.subarray(0, cut));
          raw = raw.subarray(cut);
          for (let hasMore = true; hasMore;) {
            const passage = await readTerminal(log, cursor, 100);
            expect(joined(passage.lines).length).toBeLessThanOrEqual(100);
            [seen, cursor, hasMore] = [seen + joined(passage.lines), passage.end, passage.hasMore];
          }
        }
        expect(seen).toBe(parts.map(([text]) => text).join(''));
      },
    ),
    { ...SEEDED, numRuns: 100 },
  );
});

test('a long log is read whole past an image, from its end, and after its start has been dropped', async () => {
  const numbers = Array.from({ length: 30_000 }, (_, n) => `${n}\n`).join('');
  writeFileSync(file, `\x1bPq${'~'.repeat(300_000)}\x1b\\${numbers}`);
  expect(joined((await readTerminal(log, 0, 1_000_000)).lines)).toBe(numbers);
  const end = await readTerminalEnd(log, 100);
  expect([joined(end.lines), end.skipped]).toEqual([numbers.slice(-96), true]);

  rmSync(file);
  writeFileSync(join(dir, 'output-500.log'), '5;1mcut\nwhole\n');
  expect(await readTerminal(log, 20, 100)).toMatchObject({
    lines: [{ text: 'whole\n' }],
    end: 514,
    skipped: true,
  });
});

test('keys are known by their usual names', () => {
  const names = [
    'Enter',
    'ctrl-c',
    'C-d',
    'ctrl+[',
    'alt-b',
    'shift-tab',
    'up',
    'ctrl-left',
    'Page_Down',
    'F1',
    '-',
    'Y',
  ];
  expect(names.map((name) => encodeKey(name))).toEqual([
    ...[
      '\r',
      '\x03',
      '\x04',
      '\x1b',
      '\x1bb',
      '\x1b[Z',
      '\x1b[A',
      '\x1b[1;5D',
      '\x1b[6~',
      '\x1bOP',
      '-',
      'Y',
    ],
  ]);
  expect(
    ['', 'ctrl-', 'ctrl-é', 'f13', 'yes', '\x1b', 'constructor'].filter((name) => encodeKey(name)),
  ).toEqual([]);
});
