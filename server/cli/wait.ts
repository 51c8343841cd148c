// `drover wait`.
import { type Command, Option } from 'commander';
import type { InputOf, OutputOf } from '@/lib/contracts';
import type { Waited } from '@/lib/contracts/driving';
import type { Api } from './connect';
import { EXIT, usage } from './failures';
import { clientCommand, duration, examples } from './options';
import { note, print, shortId, stateOf } from './output';
import { deadlineIn, patiently, secondsUntil } from './patience';
import { Place } from './place';
import { addTagOptions, projectOfTag, type TagOptions } from './tagged';

type Outcome = OutputOf<'driving.wait'>;

interface Options extends TagOptions {
  exit?: boolean;
  idle?: boolean;
  pattern?: string;
  ignoreCase?: boolean;
  screen?: boolean;
  since?: string;
  any?: boolean;
  running?: boolean;
  timeout?: number;
}

export async function waitFor(
  command: Command,
  api: Api,
  input: InputOf<'driving.wait'>,
  seconds?: number,
): Promise<Outcome> {
  const deadline = deadlineIn(seconds);
  // The first look settles who has the tag, so that asking again means the same sessions.
  let answer = await api.call('driving.wait', { ...input, timeoutSeconds: 0 });
  const again = {
    ...input,
    tag: undefined,
    projectId: undefined,
    ids: answer.items.map(({ session }) => session.id),
  };
  const away = answer.items.find(({ reason, session }) => !reason && session.unreachable)?.session;
  if (away && answer.outcome === 'timeout' && seconds !== 0)
    note(command, `The machine of ${away.name} is offline. This goes on once it is back.`);
  while (answer.outcome === 'timeout' && secondsUntil(deadline) > 0) {
    const ask = (back: Api): Promise<Outcome> =>
      back.call('driving.wait', { ...again, timeoutSeconds: secondsUntil(deadline) });
    answer = await patiently(command, ask, deadline);
  }
  return answer;
}

/** An idle agent has a message only if its turn has failed. */
function failureOf({ reason, session }: Waited): string | null {
  return reason === 'idle' ? session.activityMessage : null;
}

/** The first that is not 0, of those whose exit has ended the wait. A lost session counts as failed. */
export function exitCodeOf({ outcome, items }: Outcome): number {
  if (outcome !== 'done') return outcome === 'timeout' ? EXIT.timeout : EXIT.failed;
  const codes = items.map((item) =>
    item.reason === 'exit' ? (item.session.exitCode ?? EXIT.failed) : failureOf(item) ? EXIT.failed : 0,
  );
  return codes.find((code) => code !== 0) ?? 0;
}

function wordsFor(item: Waited): string {
  const { session, reason, match } = item;
  if (failureOf(item)) return `failed: ${failureOf(item)}`;
  if (reason === 'waiting')
    return `needs an answer${session.activityMessage ? `: ${session.activityMessage}` : ''}`;
  return reason === 'idle' ? 'idle' : (match ?? stateOf(session));
}

async function wait(references: string[], options: Options, command: Command): Promise<void> {
  const { tag, running, pattern, ignoreCase, screen: onScreen, since: cursor } = options;
  if (references.length === 0 && tag === undefined) throw usage('Name sessions, or give --tag.');
  if (pattern === undefined && (ignoreCase || onScreen || cursor !== undefined))
    throw usage('--ignore-case, --screen and --since go with --pattern.');
  const place = await Place.of(command);
  const input: InputOf<'driving.wait'> = {
    ...{ tag, running, pattern, ignoreCase, onScreen, cursor },
    ids: await Promise.all(references.map((reference) => place.idOf('session', reference))),
    projectId: tag === undefined ? undefined : await projectOfTag(place, options),
    until: options.exit ? 'exit' : options.idle ? 'idle' : undefined,
    mode: options.any ? 'any' : 'all',
  };
  const answer = await waitFor(command, place.api, input, options.timeout);
  const { outcome, items } = answer;

  const shown = outcome === 'done' ? items.filter(({ reason }) => reason) : items;
  const [first] = items;
  const alone = references.length === 1 && tag === undefined ? first?.match : undefined;
  print(command, answer, alone ?? shown.map((item) => `${item.session.name}: ${wordsFor(item)}`).join('\n'));
  const late =
    items.find(({ reason }) => reason === null || (pattern !== undefined && reason !== 'pattern')) ?? first;
  const look = late?.session.unreachable
    ? `The machine of ${late.session.name} is offline.`
    : `\`drover logs ${shortId(late?.session.id ?? '')} --screen\` shows its screen.`;
  if (outcome === 'timeout') note(command, `drover: The time is up. ${look}`);
  if (outcome === 'ended')
    note(command, `drover: ${late?.session.name} has ended without the pattern. ${look}`);
  process.exitCode = exitCodeOf(answer);
}

export function addWaitCommand(program: Command): void {
  const command = clientCommand(
    program,
    'wait [session...]',
    'wait until a program exits or an agent is idle, and pass on the exit code',
  )
    .addOption(new Option('--exit', 'until it exits, also if it is an agent').conflicts(['idle', 'pattern']))
    .addOption(new Option('--idle', 'until it is idle, or needs an answer').conflicts('pattern'))
    .option('--pattern <regex>', 'until it prints this, since its last input; prints that line')
    .option('-i, --ignore-case', 'in the pattern')
    .option('--screen', 'seek the pattern on its screen instead')
    .option('--since <cursor>', 'seek the pattern from this cursor on; 0 is the start')
    .option('--running', 'with --tag: leave out those that have ended already')
    .option('--any', 'until the first of them does, not all')
    .option(
      '--timeout <time>',
      `give up after so long, such as 30s or 5m, and exit with ${EXIT.timeout}`,
      duration,
    );
  addTagOptions(command, 'the sessions with this tag').action(wait);
  examples(
    command,
    'wait tests',
    'wait web --pattern "Listening on" --timeout 30s',
    'wait --tag workers --any',
  );
}
