// `drover logs`.
import { type Command, Option } from 'commander';
import { LIMITS } from '@/lib/limits';
import type { Api } from './connect';
import { copyTo } from './download';
import { clientCommand, examples } from './options';
import { note, print, printItem, shortId, wantsJson, write } from './output';
import { patiently } from './patience';
import { Place } from './place';

export const START = '0';

interface Options {
  screen?: boolean;
  text?: boolean;
  since?: string;
  follow?: boolean;
}

/** Prints it as it comes, until the session has ended. With no cursor, it starts near the end. */
export async function followText(command: Command, id: string, from: string | undefined): Promise<void> {
  for (let cursor = from, ended = false; !ended;) {
    const size = cursor === undefined ? {} : { maxChars: LIMITS.readChars };
    const input = { id, cursor, ...size, waitSeconds: LIMITS.waitSeconds };
    const part = await patiently(command, (api) => api.call('driving.read', input));
    if (part.skipped && cursor !== undefined) note(command, '[Some output is no longer kept.]');
    if (!wantsJson(command)) await write(part.text);
    else if (part.text || part.ended) await printItem(command, part, '');
    ({ cursor, ended } = part);
  }
}

/** Prints all that there is now, and gives the cursor after it. */
export async function printText(command: Command, api: Api, id: string, from: string): Promise<string> {
  const whole = { text: '', skipped: false };
  for (let cursor = from; ;) {
    const part = await api.call('driving.read', { id, cursor, maxChars: LIMITS.readChars });
    if (part.skipped) note(command, '[Some output is no longer kept.]');
    whole.skipped ||= part.skipped;
    if (wantsJson(command)) whole.text += part.text;
    else await write(part.text);
    ({ cursor } = part);
    if (part.hasMore) continue;
    print(command, { ...part, ...whole }, '');
    if (process.stdout.isTTY && !wantsJson(command) && /[^\n]$/.test(part.text)) await write('\n');
    return cursor;
  }
}

async function logs(reference: string, options: Options, command: Command): Promise<void> {
  const place = await Place.of(command);
  const { api } = place;
  const { id, kind } = await place.session(reference);
  const { since } = options;
  if (options.follow) return followText(command, id, since ?? (options.text ? START : undefined));
  if (options.text || since !== undefined) {
    const cursor = await printText(command, api, id, since ?? START);
    if (since !== undefined)
      note(command, `For what comes next: drover logs ${shortId(id)} --since ${cursor}`);
  } else if (options.screen || wantsJson(command)) {
    const answer = await api.call('sessions.screen', { id });
    print(command, answer, answer.lines.join('\n').trimEnd());
  } else
    await copyTo(place.connection, await api.open(kind === 'chat' ? 'chats.export' : 'sessions.log', { id }));
}

export function addLogsCommand(program: Command): void {
  const command = clientCommand(
    program,
    'logs <session>',
    "print a session's output: raw, as clean text, or its screen",
  )
    .option('--text', 'as clean text, with no escape codes')
    .option('--since <cursor>', 'clean text from this cursor on; 0 is the start')
    .option('-f, --follow', 'clean text as it comes, until the session ends')
    .addOption(
      new Option('--screen', 'its screen as plain text; --json alone does that too').conflicts([
        'text',
        'since',
        'follow',
      ]),
    )
    .action(logs);
  examples(command, 'logs tests --follow', 'logs menu --screen', 'logs tests --since 0 --json');
}
