// Text by the columns that it takes in a terminal.
import { eastAsianWidth } from 'get-east-asian-width';

const isAscii = (text: string): boolean => !/[^\0-\x7f]/.test(text);

export function widthOf(text: string): number {
  if (isAscii(text)) return text.length;
  // Not literals, which would be parsed at every start of the command.
  const [emoji, unseen] = [new RegExp('\\p{RGI_Emoji}', 'gv'), new RegExp('[\\p{Mn}\\p{Me}\\p{Cf}]', 'gu')];
  let width = 0;
  for (const character of text.normalize().replace(emoji, '  ').replace(unseen, ''))
    width += eastAsianWidth(character.codePointAt(0) ?? 0);
  return width;
}

export function widest(texts: string[]): number {
  return texts.reduce((most, text) => Math.max(most, widthOf(text)), 0);
}

export function padToWidth(text: string, width: number): string {
  return text + ' '.repeat(Math.max(0, width - widthOf(text)));
}

/** Ends in "…" if it was cut, which is never within a character. */
export function cutToWidth(text: string, width: number): string {
  if (widthOf(text) <= width) return text;
  if (isAscii(text)) return `${text.slice(0, width - 1)}…`;
  let room = width - 1;
  for (const { segment, index } of new Intl.Segmenter().segment(text))
    if ((room -= widthOf(segment)) < 0) return `${text.slice(0, index)}…`;
  return text;
}
