// Adds a note to a file of memory, or corrects or removes one.
import { DroverError } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import { withLf } from '../files';

const BULLET = /^[-*] +/;

function added(text: string, note: string): string {
  const item = `- ${note.replace(BULLET, '').replace(/\n(?=.)/g, '\n  ')}\n`;
  const kept = text.trimEnd();
  // A model that repeats a call must not fill its memory with one fact.
  if (`\n${kept}\n`.includes(`\n${item}`)) return text;
  const endsInList = /(^|\n)([-*] | {2})[^\n]*$/.test(kept.slice(kept.lastIndexOf('\n') + 1));
  return kept ? `${kept}\n${endsInList ? '' : '\n'}${item}` : item;
}

/** Whole notes come first, so that one can be named although a longer one holds its words. */
function placeOf(file: string, text: string, old: string): number {
  const places: number[] = [];
  for (let at = text.indexOf(old); at >= 0; at = text.indexOf(old, at + old.length)) places.push(at);
  const isWhole = (at: number): boolean =>
    /(^|\n)([-*] )?$/.test(text.slice(Math.max(0, at - 3), at)) && (text[at + old.length] ?? '\n') === '\n';
  const [first, second] = places.some(isWhole) ? places.filter(isWhole).slice(0, 1) : places;
  if (first === undefined)
    throw new DroverError(
      'conflict',
      `${file} does not have the text to replace.`,
      'Copy it exactly, or leave `replaces` out to add a note.',
    );
  if (second !== undefined)
    throw new DroverError(
      'conflict',
      `${file} has that text ${places.length} times.`,
      'Give the whole note.',
    );
  return first;
}

function replaced(file: string, text: string, old: string, note: string): string {
  const at = placeOf(file, text, old);
  const [before, after] = [text.slice(0, at), text.slice(at + old.length)];
  const lineStart = before.lastIndexOf('\n') + 1;
  const lead = before.slice(lineStart);
  if (!note && /^([-*] +)?$/.test(lead) && /^(\n|$)/.test(after.slice(0, 1)))
    return before.slice(0, lineStart) + after.slice(1);
  const bare = note.replace(BULLET, '');
  if (/^[-*] +$/.test(lead)) return before + bare + after;
  return before + (note && !lead && BULLET.test(old) ? `- ${bare}` : note) + after;
}

export function withNote(file: string, text: string, given: { note: string; replaces?: string }): string {
  const [note = '', old = ''] = [given.note, given.replaces ?? ''].map((one) => withLf(one).trim());
  if (!note && !old)
    throw new DroverError(
      'invalid_input',
      'There is nothing to remember.',
      'Give a note, or text to forget.',
    );
  const result = old ? replaced(file, text, old, note) : added(text, note);
  // One that is too long already can still be made shorter.
  if (result.length <= Math.max(LIMITS.standingLoadedChars, text.length)) return result;
  throw new DroverError(
    'limit_reached',
    `${file} is full: a session is given ${LIMITS.standingLoadedChars.toLocaleString('en')} characters of it.`,
    'With `replaces`, merge or forget notes that no longer matter. Then add this one.',
  );
}
