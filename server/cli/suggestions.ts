// What may come next on a command line: commands, flags, choices, and names from the server.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Argument, Command, Option } from 'commander';
import { candidatesOf, isKind } from '@/lib/references';
import { connect } from './connect';
import { shortId } from './output';
import { LOCAL, readSaved } from './saved-servers';

/** A shell stands still meanwhile. */
const PATIENCE_MS = 2000;

type Suggestion = [word: string, description: string];

async function fromServer(command: Command, noun: string, last: string): Promise<Suggestion[]> {
  if (noun === 'server')
    return [[LOCAL, ''], ...(await readSaved()).servers.map(({ name, url }): Suggestion => [name, url])];
  if (!isKind(noun) && noun !== 'agent' && noun !== 'tag') return [];
  const { api } = await connect(command);
  if (noun === 'agent') return (await api.call('agents.list', {})).items.map(({ id, name }) => [id, name]);
  if (noun === 'tag')
    return (await api.call('sessions.list', {})).items.flatMap(({ tags }) =>
      tags.map((tag): Suggestion => [tag, '']),
    );
  return (await candidatesOf(api.call, noun)).map(({ id, names, note }) => [
    names.find((name) => name.startsWith(last)) ?? shortId(id),
    note ?? '',
  ]);
}

/** The placeholder in the help, such as `<session>`, says what is wanted. */
function valuesFor(
  command: Command,
  part: Option | Argument,
  last: string,
): Promise<Suggestion[]> | Suggestion[] {
  if (part.argChoices) return part.argChoices.map((choice) => [choice, '']);
  const noun = 'flags' in part ? (/<(\w+)>/.exec(part.flags)?.[1] ?? '') : part.name();
  return fromServer(command, noun, last).catch(() => []);
}

function possible(command: Command, before: string[], last: string): Promise<Suggestion[]> | Suggestion[] {
  const [first, ...rest] = before;
  if (first === 'help' && !command.parent) return possible(command, rest, last);
  const below = command.commands.find((one) => one.name() === first);
  if (below) return possible(below, rest, last);

  // Commander reads the variables only of a command that it runs.
  for (const option of command.options)
    if (option.envVar && process.env[option.envVar])
      command.setOptionValueWithSource(option.attributeName(), process.env[option.envVar], 'env');
  let position = 0;
  let pending: Option | undefined;
  for (const word of before) {
    if (word === '--') return [];
    if (pending) {
      // They say which server to ask.
      command.setOptionValueWithSource(pending.attributeName(), word, 'cli');
      pending = undefined;
    } else if (word.startsWith('-'))
      pending = command.options.find(({ long, short, required }) => required && [long, short].includes(word));
    else position++;
  }
  if (pending) return valuesFor(command, pending, last);
  if (last.startsWith('-'))
    return command
      .createHelp()
      .visibleOptions(command)
      .map(({ long = '', description }) => [long, description]);
  if (command.commands.length > 0) return command.commands.map((one) => [one.name(), one.description()]);
  const all = command.registeredArguments;
  const argument = all[position] ?? all.find(({ variadic }) => variadic);
  return argument ? valuesFor(command, argument, last) : [];
}

/** The last word is the unfinished one. A line for each, with a tab before its description. */
export async function suggest(program: Command, words: string[]): Promise<string> {
  const last = words.at(-1) ?? '';
  const givenUp = sleep(PATIENCE_MS, undefined, { ref: false }).then(() => process.exit(0));
  const all = await Promise.race([possible(program, words.slice(0, -1), last), givenUp]);
  const flat = (text: string): string => text.replace(/\p{Cc}/gu, ' ');
  return [...new Map(all)]
    .filter(([word]) => word.startsWith(last))
    .map(([word, description]) => `${flat(word)}\t${flat(description)}\n`)
    .join('');
}
