import fc from 'fast-check';
import { expect, test } from 'vitest';
import { commandOf, leadingName, pairingCodeOf } from '../in/command-line';
import { Pacer } from '../out/pace';
import { TRAITS } from '../services';
import { redact } from '../services/redact';
import { escapeForSlack, slackRichText, telegramEntities, typedInSlack, whatsappText } from './markup';
import { block, bold, clip, code, fromMarkdown, plain, textOf, visible } from './spans';
import { split, STYLED_SPANS } from './split';

const SEEDED = { seed: 11, numRuns: 200 };
const unit = fc.constantFrom(
  ...'a é \n\n*`_<>&|#'.split(''),
  '```',
  '**',
  '😀',
  '👩‍👩‍👧',
  'e\u0301',
  '&amp;',
  '<!here>',
);
const text = (maxLength: number) => fc.string({ unit, maxLength, size: 'max' });
const style = fc.constantFrom(undefined, 'bold', 'code', 'block');
const spans = fc.array(fc.record({ text: text(60).filter(Boolean), style }), { maxLength: 12 });
const inked = (given: string) => given.replace(/\s/g, '');

test('the parts of a text fit, keep every character and its style, and cut none in two', () => {
  const styles = (all) =>
    all.flatMap((span) =>
      inked(span.text)
        .split('')
        .map((char) => `${char}${span.style}`),
    );
  fc.assert(
    fc.property(spans, fc.integer({ min: 30, max: 300 }), (given, chars) => {
      const parts = split(given, chars);
      expect(styles(parts.flat())).toEqual(styles(given));
      for (const part of parts) {
        expect(textOf(part).trim()).not.toBe('');
        expect(whatsappText(part).length).toBeLessThanOrEqual(chars);
        expect(textOf(part).isWellFormed()).toBe(true);
        expect(textOf(part)).not.toMatch(/^[\u0301\u200d]|\u200d$/);
      }
    }),
    SEEDED,
  );
});

test('a message has no more styles than Telegram shows, and one endless character is cut too', () => {
  const many = Array.from({ length: 400 }, (_, index) => (index % 2 ? plain(' ') : code('x')));
  expect(split(many, 4096).map((part) => telegramEntities(part).length)).toEqual([
    STYLED_SPANS,
    STYLED_SPANS,
    20,
  ]);
  expect(split([plain(`e${'\u0301'.repeat(99)}`)], 40).map((part) => textOf(part).length)).toEqual([
    40, 40, 20,
  ]);
});

test('no text becomes markup', () => {
  const leaves = (elements) =>
    elements.flatMap((one) => (one.type === 'text' ? one.text : leaves(one.elements)));
  fc.assert(
    fc.property(spans, (given) => {
      const whole = textOf(given);
      const marked = telegramEntities(given).map(({ offset, length }) =>
        whole.slice(offset, offset + length),
      );
      expect(marked).toEqual(given.filter((span) => span.style && span.text.trim()).map((span) => span.text));
      expect(leaves(slackRichText(given)).join('')).toBe(whole);
      expect(escapeForSlack(whole)).not.toMatch(/[<>]/);
      expect(typedInSlack(escapeForSlack(whole))).toBe(whole);
      expect(whatsappText([block(whole)]).split('```')).toEqual(['', expect.not.stringMatching(/^`|`$/), '']);
    }),
    SEEDED,
  );
});

test('Markdown loses only its marks', () => {
  const words = (given: string) => given.replace(/[\s*`#]/g, '');
  // What follows an opening fence names a language, and is not shown.
  const markdown = text(200).map((given) => given.replace(/^( *`{3,}).*/gm, '$1'));
  fc.assert(
    fc.property(markdown, (given) => void expect(words(textOf(fromMarkdown(given)))).toBe(words(given))),
    SEEDED,
  );
  expect(fromMarkdown('# Done\r\nSee `a**b**` in src/**/x/**/y, **now**.\n~~~sh\n```\n~~~')).toEqual([
    ...[
      bold('Done'),
      plain('\nSee '),
      code('a**b**'),
      plain(' in src/**/x/**/y, '),
      bold('now'),
      plain('.\n'),
    ],
    block('```'),
  ]);
});

test('any text becomes one that a service takes, with nothing hidden in it', () => {
  const any = fc.string({ unit: fc.oneof(unit, fc.constantFrom('\0', '\r', '\u202e', '\ud83d', '\x1b')) });
  fc.assert(
    fc.property(any, fc.integer({ min: 2, max: 20 }), (given, chars) => {
      const shown = clip(visible(given), chars);
      expect(shown.isWellFormed() && shown.length <= chars).toBe(true);
      expect(shown).not.toMatch(/[\0\r\x1b\u202e]/);
    }),
    SEEDED,
  );
});

test("Slack's links read as they were typed", () => {
  expect(
    typedInSlack('<http://main.py|main.py>, <https://a.test/?b&amp;c>, <https://a.test|this>, <#C1|dev>'),
  ).toBe('main.py, https://a.test/?b&c, this (https://a.test), #dev');
});

test('a token is taken out wherever it stands, also as a URL has it', () => {
  const token = fc.stringMatching(/^\d{4}:[\w+=-]{12,30}$/);
  fc.assert(
    fc.property(token, text(20), fc.constantFrom(String, encodeURIComponent), (given, around, form) => {
      expect(redact(around + form(given) + around + given.slice(5), [given])).toBe(
        `${around}***${around}***`,
      );
    }),
    SEEDED,
  );
});

test('however messages come, a group gets 20 a minute at most', () => {
  const { group } = TRAITS.telegram;
  fc.assert(
    fc.property(
      fc.array(fc.oneof(fc.constant(0), fc.nat(8000)), { minLength: 30, maxLength: 80 }),
      (gaps) => {
        const pacer = new Pacer();
        let nowMs = 1e6;
        const times = gaps.map((gap) => {
          nowMs += gap + pacer.waitMs('chat', group, nowMs + gap);
          pacer.spend('chat', group, nowMs);
          return nowMs;
        });
        for (const [index, atMs] of times.slice(20).entries())
          expect(atMs - times[index]).toBeGreaterThan(60_000);
      },
    ),
    SEEDED,
  );
});

test('commands, codes and names are read as people type them', () => {
  expect(commandOf('telegram', ' /Task  a\nb ')).toEqual({ name: 'task', rest: 'a\nb' });
  expect(['/etc/hosts is wrong', '!important'].map((given) => commandOf('telegram', given))).toEqual([
    undefined,
    undefined,
  ]);
  for (const given of [
    '/pair AB01',
    '!PAIR ab-o1\r\n',
    '\ufeffpair\u00a0a b 0 l',
    '`/pair AB0I`',
    '/start AB01',
  ])
    expect(pairingCodeOf(given)).toBe('AB01');

  const things = ['Shop', 'Shop front', 'Crème'].map((name, index) => ({ id: `${index}bcdef-1`, name }));
  const read = (given: string) => [
    leadingName(things, given).found.map(({ name }) => name),
    leadingName(things, given).rest,
  ];
  expect(read('shop  FRONT: fix\nit')).toEqual([['Shop front'], 'fix\nit']);
  expect(read('shop fronts are red')).toEqual([['Shop'], 'fronts are red']);
  expect(read('cre\u0300me go')).toEqual([['Crème'], 'go']);
  expect(read('2bcdef go')).toEqual([['Crème'], 'go']);
  expect(read('2b go')).toEqual([[], '2b go']);
});
