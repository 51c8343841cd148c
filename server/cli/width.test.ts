import fc from 'fast-check';
import { expect, test } from 'vitest';
import { render } from './actions/render';
import { table } from './output';
import { cutToWidth, widthOf } from './width';

const WIDTHS = {
  a: 1,
  é: 1,
  'e\u0301': 1,
  ж: 1,
  羊: 2,
  한: 2,
  '\u1112\u1161\u11ab': 2,
  Ａ: 2,
  ｱ: 1,
  '🐑': 2,
  '👩‍💻': 2,
  '👍🏽': 2,
  '🇯🇵': 2,
  '❤️': 2,
};
const characters = fc.array(fc.constantFrom(...Object.keys(WIDTHS)));
const columnsOf = (some) => some.reduce((sum, one) => sum + WIDTHS[one], 0);

test('text is measured in columns, and cut between whole characters', () => {
  fc.assert(
    fc.property(characters, fc.integer({ min: 1, max: 20 }), (some, width) => {
      const text = some.join('');
      expect(widthOf(text)).toBe(columnsOf(some));
      const kept = some.filter((_, at) => columnsOf(some.slice(0, at + 1)) < width);
      expect(cutToWidth(text, width)).toBe(columnsOf(some) <= width ? text : `${kept.join('')}…`);
    }),
    { seed: 1 },
  );
});

test('the columns of a table line up', () => {
  expect(
    table([
      ['NAME', 'STATE'],
      ['日本語', 'idle'],
      ['👩‍💻', 'idle'],
      ['e\u0301', 'idle'],
    ]).split('\n'),
  ).toEqual(['NAME    STATE', '日本語  idle', '👩‍💻      idle', 'e\u0301       idle']);
});

test("an answer's table of wide text fits the terminal, and its fields line up", () => {
  const view = { noun: 'task', width: 80, projects: new Map() };
  const items = [{ name: 'a', title: '羊'.repeat(40), status: 'queued', note: '羊'.repeat(15) }];
  expect(render({ items }, view).split('\n')[1]).toBe(`a     ${'羊'.repeat(23)}…  queued`);
  expect(render({ 名前: 'a', state: 'b' }, view)).toBe('名前   a\nstate  b');
});
