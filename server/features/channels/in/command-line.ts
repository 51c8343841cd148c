// Reads what a person has typed: a command, a pairing code, the name of a thing.
import { type ChannelName, COMMAND_MARKS } from '@/lib/channels';

export const COMMAND_HELP = [
  { name: 'sessions', takes: '', does: 'List your live sessions' },
  { name: 'to', takes: 'SESSION text', does: 'Write to a session' },
  { name: 'tasks', takes: '', does: 'List the open tasks' },
  { name: 'task', takes: 'PROJECT text', does: 'Start a task' },
  { name: 'stop', takes: 'NAME', does: "Cancel a task, end a chat's turn, or end a terminal" },
  { name: 'agents', takes: '', does: 'List your standing agents' },
  { name: 'ask', takes: 'AGENT text', does: 'Write to a standing agent' },
  { name: 'screen', takes: 'SESSION', does: "Show a terminal's last lines" },
  { name: 'keys', takes: 'down enter', does: 'As a reply: press keys in that terminal' },
  { name: 'here', takes: '', does: 'Get your notices in this chat' },
  { name: 'unpair', takes: '', does: 'Stop using this account with Drover' },
  { name: 'help', takes: '', does: 'Show the commands' },
] as const;
export type CommandName = (typeof COMMAND_HELP)[number]['name'];

/** A path such as /etc/hosts is none. */
export function commandOf(channel: ChannelName, text: string): { name: string; rest: string } | undefined {
  const [, mark, name, rest = ''] = /^([/!])([a-z]+)(?:\s(.*))?$/is.exec(text.trim()) ?? [];
  return name && (mark === '/' || mark === COMMAND_MARKS[channel])
    ? { name: name.toLowerCase(), rest: rest.trim() }
    : undefined;
}

/** Crockford's: none looks like another. */
export const CODE_ALPHABET = '0123456789ABCDEFGHJKMNPQRSTVWXYZ';

/** However it was typed or pasted. `start` is what Telegram's link sends. */
export function pairingCodeOf(text: string): string | undefined {
  const given = /^[`*\s]*(?:[/!]?pair|\/start)\s(.{1,100})$/is.exec(text.slice(0, 200))?.[1];
  const code = given?.toUpperCase().replace(/[^\dA-Z]/g, '');
  return code ? code.replaceAll('O', '0').replace(/[IL]/g, '1') : undefined;
}

export const ID_CHARS = 6;

export interface Named {
  id: string;
  name: string;
}

const wordsOf = (text: string): string[] => text.normalize().toLowerCase().split(/\s+/).filter(Boolean);

/** The things whose id or name the text begins with, and what follows. The longest name wins. */
export function leadingName<Thing extends Named>(
  things: Thing[],
  text: string,
): { found: Thing[]; rest: string } {
  const tokens = [...text.slice(0, 1000).matchAll(/\S+/g)];
  const typed = tokens.map(([word]) => wordsOf(word).join(''));
  const isWord = (word: string, at: number, last: number): boolean =>
    typed[at] === word || (at === last && typed[at]?.replace(/[:,]$/, '') === word);
  const lengthOf = ({ id, name }: Thing): number => {
    const words = wordsOf(name);
    if (words.length > 0 && words.every((word, at) => isWord(word, at, words.length - 1)))
      return words.length;
    const start = typed[0]?.replace(/[:,]$/, '') ?? '';
    return Number(start.length >= ID_CHARS && id.startsWith(start));
  };
  const longest = Math.max(0, ...things.map(lengthOf));
  const last = tokens[longest - 1];
  if (!last) return { found: [], rest: text };
  return {
    found: things.filter((one) => lengthOf(one) === longest),
    rest: text.slice(last.index + last[0].length).trim(),
  };
}
