import { structuredPatch } from 'diff';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { anchorAt, locate } from '../comments/anchor';
import { bodyOf } from './body';
import { layOut, sectionAt } from './rows';
import { linesOf, pairUp, toLine, wholeSide } from './lines';
import { changedWords, piecesOf } from './pieces';
import { colour, languageOf } from './syntax';

const options = { seed: 20261221, numRuns: 200 };
const asFile = (lines) => lines.map((line) => `${line}\n`).join('');

function diffOf(before, after, path = 'a.txt') {
  const { hunks } = structuredPatch('', '', asFile(before), asFile(after), '', '', { context: 3 });
  // Git names the line before an empty range.
  const likeGit = hunks.map((hunk) => ({
    ...hunk,
    heading: '',
    oldStart: hunk.oldStart - Number(hunk.oldLines === 0),
    newStart: hunk.newStart - Number(hunk.newLines === 0),
  }));
  return { path, hunks: likeGit, canSplit: false };
}

const fate = fc.constantFrom(...Array(8).fill('keep'), 'add', 'remove', 'replace');
const edits = fc.array(fc.tuple(fate, fc.nat(5)), { maxLength: 80, size: 'max' }).map((steps) => {
  const before = steps.flatMap(([what, n]) => (what === 'add' ? [] : `line ${n}`));
  const after = steps.flatMap(([what, n]) =>
    what === 'remove' ? [] : what === 'keep' ? `line ${n}` : `new ${n}`,
  );
  return { before, after, diff: diffOf(before, after) };
});
const numbered = (length) => Array.from({ length }, (_, index) => `line ${index + 1}`);
const shown = (before, after) => diffOf(before, after).hunks.flatMap(linesOf);

describe('the split view', () => {
  it('keeps each side in order, and leaves no change facing a blank that another could fill', () => {
    fc.assert(
      fc.property(fc.array(fc.constantFrom(' ', '+', '-'), { size: 'max', maxLength: 40 }), (signs) => {
        const lines = linesOf({ oldStart: 1, newStart: 1, lines: signs.map((sign, at) => sign + at) });
        const pairs = pairUp(lines);
        expect(pairs.flatMap((pair) => pair.old ?? [])).toEqual(lines.filter(({ kind }) => kind !== 'added'));
        expect(pairs.flatMap((pair) => pair.new ?? [])).toEqual(
          lines.filter(({ kind }) => kind !== 'removed'),
        );
        const shape = pairs.map((pair) =>
          pair.old === pair.new ? ' ' : !pair.old ? '+' : !pair.new ? '-' : 'b',
        );
        for (const run of shape.join('').split(' ')) expect(run).toMatch(/^b*(\+*|-*)$/);
        expect(shape.filter((each) => each === ' ')).toHaveLength(
          signs.filter((sign) => sign === ' ').length,
        );
      }),
      options,
    );
  });
});

describe('the rows of a file', () => {
  const spans = fc.array(fc.tuple(fc.nat(80), fc.nat(30)).map(([from, length]) => [from, from + length]));

  it('account for every line once, with its own number and key, whatever is unfolded', () => {
    fc.assert(
      fc.property(edits, spans, fc.boolean(), ({ before, after, diff }, unfolded, split) => {
        fc.pre(diff.hunks.length > 0);
        const rows = bodyOf({ diff, content: after }, unfolded, split);
        const old = rows.flatMap((row) =>
          row.kind === 'gap' ? before.slice(row.hidden[0] - 1, row.hidden[1] - 1) : (row.old?.text ?? []),
        );
        expect(old).toEqual(before);
        for (const row of rows) {
          if (row.old) expect(row.old.text).toBe(before[row.old.old - 1]);
          if (row.new) expect(row.new.text).toBe(after[row.new.new - 1]);
        }
        expect(new Set(rows.map(({ key }) => key)).size).toBe(rows.length);
        const whole = bodyOf({ diff, content: after }, [[1, Infinity]], split);
        expect(whole.flatMap((row) => row.new?.text ?? [])).toEqual(after);
      }),
      options,
    );
  });

  it('give back both sides from the hunks and the new side', () => {
    fc.assert(
      fc.property(edits, ({ before, after, diff }) => {
        expect(wholeSide(diff.hunks, after, 'old')).toEqual(before);
        expect(wholeSide(diff.hunks, after, 'new')).toEqual(after);
      }),
      options,
    );
  });

  it('keep their keys when lines are added above them', () => {
    const keyOf = (after) =>
      bodyOf({ diff: diffOf(numbered(30), after) }, [], false)
        .filter((row) => row.new)
        .slice(-4)
        .map(({ key }) => key);
    expect(keyOf(['first', ...numbered(30), 'last'])).toEqual(keyOf([...numbered(30), 'last']));
  });

  it('hide line ends and a BOM, and show what else is unseen', () => {
    const lines = ['-\ufeffa\r', '+a', '+b\u202e\x1b', '\\ No newline at end of file'];
    expect(linesOf({ oldStart: 1, newStart: 1, lines })).toMatchObject([
      { text: 'a', ending: 'CRLF', hasBom: true },
      { text: 'a', ending: 'LF', hasBom: false },
      { text: 'b<U+202E>␛', ending: 'none', new: 2 },
    ]);
  });
});

describe('the pieces of a line', () => {
  function marked(before, after) {
    return shown([before], [after]).map((line) =>
      piecesOf(line.text, [], changedWords(line))
        .map(({ text, changed }) => (changed ? `[${text}]` : text))
        .join(''),
    );
  }

  it.each([
    [
      'const total = price * 2;',
      'const total = cost * 2;',
      'const total = [price] * 2;',
      'const total = [cost] * 2;',
    ],
    [
      'return größe + old one;',
      'return größe + new two;',
      'return größe + [old one];',
      'return größe + [new two];',
    ],
    ['  go();', '    go();', '[  ]go();', '[    ]go();'],
    ['import a from "a";', 'while (busy) wait();', 'import a from "a";', 'while (busy) wait();'],
  ])('mark what changed from %j to %j', (before, after, ...expected) => {
    expect(marked(before, after)).toEqual(expected);
  });

  it('give each character the style and the mark that cover it', () => {
    const stretches = fc
      .uniqueArray(fc.integer({ min: -3, max: 24 }))
      .map((edges) => edges.sort((a, b) => a - b))
      .map((edges) =>
        edges.flatMap((to, at) => (at % 2 ? { from: edges[at - 1], to, style: { order: at } } : [])),
      );
    fc.assert(
      fc.property(
        fc.string({ maxLength: 20, size: 'max' }),
        stretches,
        stretches,
        (text, tokens, changes) => {
          const over = (all, at) => all.find(({ from, to }) => from <= at && at < to);
          expect(
            piecesOf(text, tokens, changes).flatMap(({ text, style, changed }) =>
              [...text].map((c) => [c, style, changed]),
            ),
          ).toEqual([...text].map((c, at) => [c, over(tokens, at)?.style, over(changes, at) !== undefined]));
        },
      ),
      options,
    );
  });

  it('are coloured inside a comment that began many lines before', async () => {
    const lines = ['/*', ...Array(100).fill('const a = 1;'), '*/', 'const a = 1;'];
    const colours = await colour(await languageOf('src/A.TS'), lines, new AbortController().signal);
    const pieces = (line) => piecesOf(lines[line - 1], colours(line), []).filter(({ style }) => style);
    expect(pieces(90)).toMatchObject([{ text: 'const a = 1;', style: { color: 'var(--muted)' } }]);
    expect(pieces(103).map(({ text }) => text)).toEqual(['const', '1']);
  });
});

describe('a comment', () => {
  const anchor = anchorAt('a.txt', toLine('  return tax;', null, 2));

  it('follows its line when that moves or is indented, to the nearest of several', () => {
    expect(locate(anchor, shown([], ['a', 'b', '\t\treturn tax;', 'c', 'return tax;']))).toMatchObject({
      new: 3,
    });
  });

  it('is not put on a line that reads differently, or on the other side', () => {
    expect(locate(anchor, shown(['a', 'return tax;'], ['a', 'return vat;']))).toBeUndefined();
  });

  it('stays in the review when its line or its file has gone, until it is sent', () => {
    const comment = (id, path, quote, sentAt = null) => ({ id, path, side: 'new', line: 1, quote, sentAt });
    const layout = layOut({
      files: [{ path: 'b' }],
      texts: new Map([['b', { diff: diffOf([], ['one', 'two'], 'b') }]]),
      unfolded: new Map(),
      isOpen: () => true,
      comments: [
        comment('moved', 'b', 'two'),
        comment('lost', 'b', 'zero'),
        comment('alone', 'a', ''),
        comment('done', 'c', '', 'then'),
      ],
      drafts: [],
      split: true,
    });
    const names = layout.rows.map((row) => row.comment?.id ?? row.new?.text ?? row.kind);
    expect(names).toEqual(['top', 'header', 'alone', 'end', 'header', 'lost', 'one', 'two', 'moved', 'end']);
    expect(names.map((_, row) => sectionAt(layout, row)).join('')).toBe('0000111111');
  });
});
