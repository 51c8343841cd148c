// `drover send`.
import { type Command, InvalidArgumentError, Option } from 'commander';
import { count } from '@/lib/format';
import { encodeKey, KEY_HELP } from '@/lib/keys';
import { LIMITS } from '@/lib/limits';
import { usage } from './failures';
import { textFrom } from './input';
import { clientCommand, examples, wholeNumber } from './options';
import { note, print, shortId } from './output';
import { Place } from './place';
import { addTagOptions, printOutcomes, projectOfTag, type TagOptions } from './tagged';

/** The kernel's limit on Linux. On macOS it is 1,023. */
const LINE_BYTES = 4095;

interface Options extends TagOptions {
  enter: boolean;
  file?: string;
  key?: string[];
  queue?: boolean;
  priority?: number;
  override?: boolean;
  prompt?: boolean;
  raw?: boolean;
}

function keyName(name: string, earlier: string[] = []): string[] {
  if (encodeKey(name) === undefined) throw new InvalidArgumentError(`The keys are ${KEY_HELP}.`);
  return [...earlier, name];
}

async function send(
  first: string | undefined,
  rest: string[],
  options: Options,
  command: Command,
): Promise<void> {
  const { tag, file, enter, key: keys = [], queue, priority, override } = options;
  if (tag === undefined && first === undefined) throw usage('Name a session, or give --tag.');
  const words = tag !== undefined && first !== undefined ? [first, ...rest] : rest;
  const place = await Place.of(command);
  const { api } = place;
  const id = tag === undefined ? await place.idOf('session', first ?? '') : '';
  const onlyKeys = keys.length > 0 && words.length === 0 && file === undefined;
  const text = onlyKeys ? undefined : await textFrom(words, file);
  const sending = { text, enter, keys, queue, priority, override };

  if (tag !== undefined) {
    const tagged = { tag, projectId: await projectOfTag(place, options) };
    const answer = await api.call('driving.broadcast', { ...tagged, ...sending });
    return printOutcomes(command, answer, tagged, queue || priority !== undefined ? 'queued' : 'sent');
  }
  if (options.prompt) return print(command, await api.call('sessions.prompt', { id, text: text ?? '' }), '');
  if (options.raw) {
    const pressed = enter && text !== undefined ? ['enter', ...keys] : keys;
    return print(command, await api.call('sessions.input', { id, text, keys: pressed }), '');
  }
  const answer = await api.call('driving.send', { id, ...sending });
  print(command, answer, '');
  if (text?.split('\n').some((line) => Buffer.byteLength(line) > LINE_BYTES))
    note(command, `A program that reads whole lines gets only the first ${LINE_BYTES} bytes of each.`);
  if (answer.dropped > 0) note(command, `Dropped ${count(answer.dropped, 'queued input')}.`);
  if (answer.status === 'queued')
    note(command, `Queued until it is idle. \`drover inputs list ${shortId(id)}\` shows the queue.`);
}

export function addSendCommand(program: Command): void {
  const queueing = ['queue', 'priority', 'override', 'tag'];
  const command = clientCommand(
    program,
    'send [session] [text...]',
    'type text and Enter, or press keys; an agent gets the text as a prompt',
  )
    .usage('[options] <session | --tag tag> [text...]')
    .option('--file <file>', 'send the text of this file; with no text, standard input is sent')
    .option('--key <key>', 'then press this key, such as ctrl-c, up or tab; repeatable', keyName)
    .option('--no-enter', 'do not press Enter after the text')
    .option('--queue', 'send it once the program is idle')
    .option(
      '--priority <number>',
      'queue it; a higher one goes first',
      wholeNumber(-LIMITS.inputPriority, LIMITS.inputPriority),
    )
    .option('--override', 'first drop what is queued')
    .addOption(
      new Option('--prompt', 'wait until the program takes a prompt, then paste and submit it').conflicts([
        ...queueing,
        'key',
      ]),
    )
    .addOption(
      new Option('--raw', "type it at once, also into an agent's question").conflicts([
        ...queueing,
        'prompt',
      ]),
    );
  addTagOptions(command, 'to every running session with this tag').action(send);
  examples(
    command,
    'send repl "2 + 2"',
    'send menu --key down --key enter',
    'send reviewer --queue --file notes.md',
    'send --tag workers "Commit what you have"',
  );
}
