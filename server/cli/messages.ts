// `drover tell`, `ask`, `reply`, `receive` and `messages`.
import { randomUUID } from 'node:crypto';
import { type Command, Option } from 'commander';
import type { Delivery, SessionMessage } from '@/lib/contracts/session-messages';
import { codeOf } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import { EXIT, usage } from './failures';
import { followEvents, newestEventId } from './feed';
import { textFrom } from './input';
import { clientCommand, duration, examples, projectOption, wholeNumber } from './options';
import { clock, note, print, printItem, shortId } from './output';
import { deadlineIn, patiently, secondsUntil } from './patience';
import { HERE, Place } from './place';

const ASK_SECONDS = 300;

interface Sending {
  file?: string;
  delivery?: Delivery;
  timeout?: number;
}

interface Viewing {
  project?: string;
  session?: string;
  unread?: boolean;
  follow?: boolean;
  limit: number;
}

/** Its text is indented, so that it cannot pass for the heading of another. */
function blockOf({ id, createdAt, from, to, text, replyBy, replyTo, late, problem }: SessionMessage): string {
  const notes = [
    replyBy && 'asks for a reply',
    replyTo && `${late ? 'late reply' : 'reply'} to ${shortId(replyTo)}`,
    problem && `not delivered: ${problem}`,
  ].filter(Boolean);
  const heading = `${shortId(id)}  ${clock(createdAt)}  ${from.name} → ${to.name}`;
  return `${heading}${notes.length > 0 ? `  (${notes.join('; ')})` : ''}\n${text.replace(/^/gm, '  ')}`;
}

function withinLimit(text: string): number {
  const seconds = duration(text);
  if (seconds <= LIMITS.waitSeconds) return seconds;
  throw usage(`This can wait ${LIMITS.waitSeconds / 60} minutes at most.`);
}

async function tell(
  reference: string,
  words: string[],
  { file, delivery }: Sending,
  command: Command,
): Promise<void> {
  const place = await Place.of(command);
  const to = await place.idOf('session', reference);
  const message = await place.api.call('messages.send', { to, delivery, text: await textFrom(words, file) });
  print(command, message, message.id);
  const { name } = message.to;
  if (message.problem)
    note(command, `It is in the inbox of ${name}, but not in its prompt: ${message.problem}`);
  else if (message.prompt === 'queued') note(command, `${name} gets it once it is idle.`);
  else if (message.prompt === null) note(command, `It is in the inbox of ${name}.`);
}

async function ask(reference: string, words: string[], options: Sending, command: Command): Promise<void> {
  const place = await Place.of(command);
  const to = await place.idOf('session', reference);
  const text = await textFrom(words, options.file);
  const { delivery, timeout: timeoutSeconds = ASK_SECONDS } = options;
  const input = { to, text, delivery, timeoutSeconds, messageId: randomUUID() };
  const answer = await patiently(
    command,
    (api) => api.call('messages.ask', input),
    deadlineIn(timeoutSeconds),
  );
  const { outcome, request, reply } = answer;
  print(command, answer, reply?.text ?? '');
  if (outcome === 'replied') return;
  const where = request.from.sessionId ? '`drover receive`' : `\`drover messages --session ${shortId(to)}\``;
  note(
    command,
    outcome === 'timeout'
      ? `drover: ${request.to.name} has not replied in time. ${where} shows a late reply.`
      : `drover: No reply can come. ${request.problem ?? ''}\n\`drover logs ${shortId(to)}\` shows what happened.`,
  );
  process.exitCode = outcome === 'timeout' ? EXIT.timeout : EXIT.refused;
}

async function reply(reference: string, words: string[], { file }: Sending, command: Command): Promise<void> {
  const place = await Place.of(command);
  const id = await place.idOf('message', reference);
  const message = await place.api.call('messages.reply', { id, text: await textFrom(words, file) });
  const { name } = message.to;
  print(
    command,
    message,
    message.late
      ? `This reply is late: ${name} had stopped waiting. It is kept for them.`
      : `Replied to ${name}.`,
  );
}

async function receive(
  reference: string | undefined,
  { wait: waitSeconds, limit }: { wait?: number; limit?: number },
  command: Command,
): Promise<void> {
  const place = await Place.of(command);
  const sessionId = await place.idOf('session', reference ?? HERE);
  const deadline = deadlineIn(waitSeconds ?? 0);
  const answer = await patiently(
    command,
    (api) => api.call('messages.receive', { sessionId, limit, waitSeconds: secondsUntil(deadline) }),
    deadline,
  );
  print(command, answer, answer.items.map(blockOf).join('\n'));
  const request = answer.items.find(({ replyBy, replyId }) => replyBy && !replyId);
  if (request) note(command, `Answer with: drover reply ${shortId(request.id)} TEXT`);
  if (answer.hasMore) note(command, 'There are more. Run this again.');
  if (answer.items.length > 0) return;
  note(
    command,
    waitSeconds ? 'drover: No message has come in time.' : 'No unread messages. --wait 5m waits for one.',
  );
  if (waitSeconds) process.exitCode = EXIT.timeout;
}

async function view(options: Viewing, command: Command): Promise<void> {
  const place = await Place.of(command);
  const projectId = await place.idIfAny('project', options.project);
  const sessionId = await place.idIfAny('session', options.session);
  const { follow, limit, unread } = options;
  // Taken before the list, so that nothing falls between the two.
  const after = follow ? await newestEventId(place.api) : 0;
  const page = await place.api.call('messages.list', { projectId, sessionId, limit, unread });
  const earlier = page.items.toReversed();
  if (!follow)
    return print(
      command,
      page,
      earlier.map(blockOf).join('\n') || 'No messages. Send one with: drover tell SESSION TEXT',
    );

  for (const message of earlier) await printItem(command, message, blockOf(message));
  if (process.stderr.isTTY) note(command, 'Following messages. Ctrl-C stops.');
  const include = 'message.sent,message.looped';
  await followEvents(command, { include, projectId }, after, async (event, api) => {
    const { messageId, fromId, name } = event.data;
    if (sessionId && event.sessionId !== sessionId && fromId !== sessionId) return;
    if (event.type === 'message.looped') {
      const release = `drover messages release ${shortId(event.sessionId ?? '')}`;
      return note(
        command,
        `${String(name)} was stopped for writing too often. \`${release}\` lets it go on.`,
      );
    }
    if (earlier.some(({ id }) => id === messageId)) return;
    const message = await api.call('messages.get', { id: String(messageId) }).catch((error: unknown) => {
      // It has gone with its session.
      if (codeOf(error) !== 'not_found') throw error;
    });
    if (message) await printItem(command, message, blockOf(message));
  });
}

export function addMessageCommands(program: Command): void {
  const sending = (form: string, description: string): Command =>
    clientCommand(program, form, description).option(
      '--file <file>',
      'send the text of this file; with no text, standard input is sent',
    );
  const delivery = (): Option =>
    new Option('--delivery <way>', "where it goes (default: an agent's prompt, or else the inbox)").choices([
      'inbox',
      'prompt',
      'both',
    ] satisfies Delivery[]);

  examples(
    sending('tell <session> [text...]', 'send a session a message').addOption(delivery()).action(tell),
    'tell reviewer "The branch is ready"',
    'tell worker --delivery inbox --file notes.md',
  );
  examples(
    sending('ask <session> [text...]', 'ask a session something, and print its reply')
      .addOption(delivery())
      .option('--timeout <time>', 'how long to wait (default: 5m)', withinLimit)
      .action(ask),
    'ask reviewer "Is it safe to merge?" --timeout 10m',
  );
  examples(
    sending('reply <message> [text...]', 'answer a message, named by the start of its id').action(reply),
    'reply 3f2a9c1e "Yes, go ahead"',
  );
  examples(
    clientCommand(program, 'receive [session]', "take the unread messages of this session, or another's")
      .option('--wait <time>', 'if there is none, wait this long for one', withinLimit)
      .option('--limit <number>', 'take so many at most (default: 20)', wholeNumber(1, 100))
      .action(receive),
    'receive --wait 5m',
    'receive worker --json',
  );
  examples(
    clientCommand(program, 'messages', 'print the latest messages between sessions, or follow them')
      .option('-f, --follow', 'then print new ones as they are sent; with --json, one a line')
      .option('--session <session>', 'only those that this session has sent or got')
      .addOption(projectOption('only those of this project; . is the current one'))
      .addOption(new Option('--unread', 'only those that wait in an inbox').conflicts('follow'))
      .option('--limit <number>', 'how many past ones', wholeNumber(1, LIMITS.pageItems), 20)
      .action(view),
    'messages --follow --project .',
  );
}
