import fc from 'fast-check';
import { expect, test } from 'vitest';
import { LIMITS } from '@/lib/limits';
import { briefingNote, hashParts, withoutBriefingNote } from '../../host/chat/acp/briefing';
import { withNote } from './notes';

const check = (property) => fc.assert(property, { seed: 11, numRuns: 500 });
const words = fc.stringMatching(/^[ab$&é]{1,3}( [ab]{1,2}){0,2}$/);
const START = '# Memory\n';
const edit = (text, note, replaces?) => withNote('MEMORY.md', text, { note, replaces });

test('any run of notes, corrections and forgettings leaves just the notes that should be left', () => {
  const step = fc.record({ kind: fc.constantFrom('add', 'correct', 'forget'), note: words, at: fc.nat() });
  check(
    fc.property(fc.array(step, { maxLength: 20 }), fc.boolean(), (steps, withBullets) => {
      let [text, notes] = [START, [] as string[]];
      const given = (note) => (withBullets ? `- ${note}` : note);
      for (const { kind, note, at } of steps) {
        const old = notes[at % notes.length];
        if (kind === 'add' || old === undefined) {
          text = edit(text, given(note));
          if (!notes.includes(note)) notes.push(note);
        } else if (kind === 'forget' || notes.includes(note)) {
          text = edit(text, '', given(old));
          notes = notes.filter((one) => one !== old);
        } else {
          text = edit(text, note, given(old));
          notes = notes.map((one) => (one === old ? note : one));
        }
        expect(text.split('\n').filter(Boolean)).toEqual(['# Memory', ...notes.map((one) => `- ${one}`)]);
      }
    }),
  );
});

test('adding keeps all that was there, and a repeat adds nothing', () => {
  check(
    fc.property(
      fc.string({ unit: fc.constantFrom('a', '- ', '\n', ' ', '#') }),
      words,
      words,
      (text, one, two) => {
        const once = edit(text, `${one}\r\n${two}`);
        expect(once.startsWith(text.trimEnd())).toBe(true);
        expect(once).toContain(`- ${one}\n  ${two}`);
        expect(edit(once, `${one}\n${two}`)).toBe(once);
      },
    ),
  );
});

test('text that is unclear or absent is refused, and a full memory can only shrink', () => {
  expect(() => edit('- red car\n- red bus\n', 'blue', 'red')).toThrow('has that text 2 times');
  expect(() => edit(START, 'blue', 'red')).toThrow('does not have the text');
  expect(() => edit(START, ' ')).toThrow('nothing to remember');
  const full = `- old\n- ${'x'.repeat(LIMITS.standingLoadedChars)}\n`;
  expect(() => edit(full, 'more')).toThrow('MEMORY.md is full');
  expect(edit(full, '', 'old')).toBe(full.slice(6));
});

test("an ACP agent is told only the parts that it lacks, and a replay gives the user's words back", () => {
  const part = fc.string({ unit: fc.constantFrom('a', '\n', '<briefing>\n', '\n</briefing>'), maxLength: 4 });
  const briefing = fc.record({ one: part, two: part }, { noNullPrototype: true });
  check(
    fc.property(briefing, briefing, part, (old, now, said) => {
      const note = briefingNote(now, hashParts(old)) ?? '';
      for (const name of ['one', 'two']) expect(note.includes(`<${name}>`)).toBe(old[name] !== now[name]);
      expect(withoutBriefingNote(said + note)).toBe(said);
    }),
  );
});
