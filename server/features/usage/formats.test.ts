import fc from 'fast-check';
import { expect, test } from 'vitest';
import { csvLine } from '../../platform/csv';
import { rangeOf } from './days';

const SEEDED = { seed: 6, numRuns: 300 };

test('any text is one cell, whole, that starts no formula', () => {
  const text = fc.string({ unit: fc.constantFrom(...'=+-@＝",; \t\r\n\u200ba1é') });
  fc.assert(
    fc.property(
      fc.array(text, { minLength: 1 }),
      fc.constantFrom('comma', 'semicolon'),
      (cells, separator) => {
        const read = [...csvLine(cells, separator).matchAll(/"((?:[^"]|"")*)"(?:[,;]|\r\n$)/gy)].map(
          ([, cell]) => cell.replaceAll('""', '"'),
        );
        expect(read.map((cell) => cell.replace(/^'/, ''))).toEqual(cells);
        for (const cell of read) expect(cell).not.toMatch(/^[\s\u200b]*[=+\-@＝]/);
      },
    ),
    SEEDED,
  );
});

test('names that a spreadsheet would take for numbers stay text, and small costs stay numbers', () => {
  expect(csvLine(['007', '1.10', '3-4', '42', 100, 0, 3e-7], 'comma')).toBe(
    `"'007","'1.10","'3-4","42",100,0,0.0000003\r\n`,
  );
});

test('a day starts at its first moment, also where summer time skips midnight', () => {
  const zones = ['America/Santiago', 'America/Havana', 'Asia/Katmandu', 'Australia/Lord_Howe', 'Etc/GMT+12'];
  for (const timeZone of zones) {
    const { days, starts } = rangeOf({ from: '2026-01-01', to: '2026-12-31', timeZone });
    const dayAt = new Intl.DateTimeFormat('en-CA', { timeZone }).format;
    expect(starts.slice(0, -1).map((start) => dayAt(start))).toEqual(days);
    expect(starts.slice(1).map((start) => dayAt(start - 1))).toEqual(days);
  }
});
