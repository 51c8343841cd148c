// What each command does.
import { and, eq, inArray } from 'drizzle-orm';
import { channelAccounts as accounts, channelOutgoing as outgoing } from '@/db/schema';
import type { Span } from '@/lib/channels';
import type { Session } from '@/lib/contracts/sessions';
import type { TaskCard } from '@/lib/contracts/tasks';
import { someOf } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import { reportAccount } from '../health';
import { aboutSession, heading, linkTo, screenOf } from '../out/reports';
import { naming } from '../parts';
import { bold, clip, code, paragraphs, plain } from '../text/spans';
import { COMMAND_HELP, type CommandName, ID_CHARS, leadingName, type Named } from './command-line';
import { type Exchange, misuse, type Response } from './exchange';
import { refusalToType } from './menus';
import { withFiles, write } from './replies';
import { findTarget, type Target } from './targets';

const LISTED = 40;
const ALL = { limit: LIMITS.pageItems };

type Command = (exchange: Exchange, rest: string) => Promise<Response>;
type Thing = Named & Pick<Target, 'kind'>;

const shortId = ({ id }: Named): string => id.slice(0, ID_CHARS);

export function helpFor(mark: string): Span[] {
  const lines = COMMAND_HELP.map(({ name, takes, does }) => `${`${mark}${name} ${takes}`.trim()} – ${does}`);
  return paragraphs(
    'Reply to a notice, and your words, images and files go to its session.',
    lines.join('\n'),
  );
}

async function liveSessions(exchange: Exchange): Promise<Session[]> {
  return (await exchange.call('sessions.list', { ...ALL, status: 'running' })).items;
}

async function openTasks(exchange: Exchange): Promise<(TaskCard & Named)[]> {
  const { columns } = await exchange.call('tasks.board', ALL);
  return (['review', 'running', 'landing', 'queued', 'blocked'] as const)
    .flatMap((status) => columns[status].items)
    .map((task) => ({ ...task, name: task.title }));
}

async function list<Item extends Named & { projectId: string | null }>(
  exchange: Exchange,
  items: Item[],
  none: string,
  stateOf: (item: Item) => string,
): Promise<Response> {
  const projects = new Map(
    (await exchange.call('projects.list', ALL)).items.map(({ id, name }) => [id, name]),
  );
  const lines = items
    .slice(0, LISTED)
    .flatMap((item, index) => [
      ...[plain(index > 0 ? '\n' : ''), code(shortId(item)), plain(' ')],
      ...heading(item.name, projects.get(item.projectId ?? '') ?? null),
      plain(` · ${stateOf(item)}`),
    ]);
  return {
    spans: paragraphs(
      lines,
      items.length === 0 && none,
      items.length > LISTED && `And ${items.length - LISTED} more.`,
    ),
  };
}

/** The one that the text begins with. With `isOptional`, a lone thing needs no naming. */
function pick<Item extends Named>(
  things: Item[],
  text: string,
  what: string,
  isOptional = false,
): [Item, string] {
  const { found, rest } = leadingName(things, text);
  const [thing, second] = found.length === 0 && isOptional && things.length === 1 ? things : found;
  if (thing && !second) return [thing, rest];
  if (thing)
    throw misuse(`More than one ${what} has that name.`, `Use its id: ${someOf(found.map(shortId))}.`);
  const hint =
    things.length > 0
      ? `There is ${someOf(
          things.map(({ name }) => name),
          10,
        )}.`
      : 'There is none now.';
  throw misuse(`Begin with the name or id of the ${what}.`, hint);
}

const thingOf =
  (kind: Thing['kind']) =>
  ({ id, name }: Named): Thing => ({ kind, id, name });

/** Named, or replied to. Never the chat's latest, since these commands end things and press keys. */
function pointedAt(
  exchange: Exchange,
  text: string,
  what: string,
  things: () => Promise<Thing[]>,
): Promise<Thing | Target> {
  return exchange.memo('thing', async () => {
    const target = text ? null : await findTarget(exchange);
    if (target?.how === 'pointed') return target;
    const [thing, rest] = pick(await things(), text, what);
    if (rest) throw misuse(`No ${what} has that name.`, `The nearest is ${thing.name}.`);
    return thing;
  });
}

async function cancel(exchange: Exchange, id: string): Promise<Response> {
  const { title } = await exchange.once('task.cancelled', () => exchange.call('tasks.cancel', { id }));
  return { spans: [plain('Cancelled the task '), bold(String(title)), plain('.')] };
}

export const COMMANDS: Record<Exclude<CommandName, 'unpair'>, Command> = {
  help: ({ mark }) => Promise.resolve({ spans: helpFor(mark) }),

  async sessions(exchange) {
    const rank = ({ activity }: Session): number => ['waiting', 'working', 'idle'].indexOf(activity);
    const sessions = (await liveSessions(exchange)).sort((one, other) => rank(one) - rank(other));
    return list(exchange, sessions, 'No session is running.', ({ activity }) => activity);
  },

  async to(exchange, given) {
    const [{ id }, text] = await exchange.memo('thing', async () =>
      pick((await liveSessions(exchange)).map(thingOf('session')), given, 'session'),
    );
    return write(exchange, { kind: 'session', id, how: 'pointed' }, text);
  },

  tasks: async (exchange) =>
    list(exchange, await openTasks(exchange), 'No task is open.', ({ status }) => status),

  async task(exchange, given) {
    if (exchange.arrival.files.length > 0)
      throw misuse('A new task takes no files.', 'Start it, and send them as a reply once it runs.');
    const [project, prompt] = pick((await exchange.call('projects.list', ALL)).items, given, 'project', true);
    if (!prompt)
      throw misuse('Say what it should do.', `Such as: ${exchange.mark}task ${project.name} Fix the login.`);
    const made = await exchange.once('task.created', async () => {
      const { id, title } = await exchange.call('tasks.create', { projectId: project.id, prompt });
      return { taskId: id, title };
    });
    const [id, title] = [String(made.taskId), String(made.title)];
    return {
      about: { subject: `task ${id}`, title },
      spans: paragraphs(
        heading(title, project.name),
        'The task is queued.',
        linkTo(exchange.parts, `/tasks/${id}`),
      ),
    };
  },

  async stop(exchange, given) {
    const { kind, id } = await pointedAt(exchange, given, 'task or session', async () => {
      const [tasks, sessions] = [await openTasks(exchange), await liveSessions(exchange)];
      // A task and its session may share a name, and both mean the task.
      const others = sessions.filter(
        ({ taskId, name }) => !tasks.some((task) => task.id === taskId && task.name === name),
      );
      return [...tasks.map(thingOf('task')), ...others.map(thingOf('session'))];
    });
    if (kind === 'task') return cancel(exchange, id);
    const session = await exchange.call('sessions.get', { id });
    if (session.taskId) return cancel(exchange, session.taskId);
    const isChat = session.kind === 'chat';
    await exchange.once(isChat ? 'chat.aborted' : 'session.killed', () =>
      exchange.call(isChat ? 'chats.abort' : 'sessions.kill', { id }),
    );
    return { spans: [plain(isChat ? 'Stopped the turn of ' : 'Ended '), bold(session.name), plain('.')] };
  },

  agents: async (exchange) =>
    list(
      exchange,
      (await exchange.call('standing.list', ALL)).items,
      'You have no standing agent.',
      ({ role }) => clip(role.split('\n')[0] ?? '', 80),
    ),

  async ask(exchange, given) {
    const [{ id, name }, text] = pick(
      (await exchange.call('standing.list', ALL)).items,
      given,
      'agent',
      true,
    );
    const hasFiles = exchange.arrival.files.length > 0;
    if (!text && !hasFiles)
      throw misuse('Say what to ask.', `Such as: ${exchange.mark}ask ${name} What is open?`);
    const messageId = exchange.row.id;
    // Files belong to a session, so its chat is opened first.
    const session = await exchange.call('standing.talk', hasFiles ? { id } : { id, text, messageId });
    if (hasFiles) {
      const message = await withFiles(exchange, text, session.id, true);
      await exchange.call('sessions.prompt', { id: session.id, messageId, ...message });
    }
    return { about: aboutSession(session), awaits: { sessionId: session.id, messageId } };
  },

  async screen(exchange, given) {
    const sessions = async (): Promise<Thing[]> => (await liveSessions(exchange)).map(thingOf('session'));
    const session = await terminalOf(exchange, await pointedAt(exchange, given, 'session', sessions));
    const screen = await screenOf(exchange.parts, exchange.actor, session.id);
    return { about: aboutSession(session), spans: paragraphs([bold(session.name)], screen) };
  },

  async keys(exchange, given) {
    const target = await findTarget(exchange);
    if (target?.how !== 'pointed' || !given)
      throw misuse('Keys need a terminal.', `Reply to its message with ${exchange.mark}keys down enter.`);
    const session = await terminalOf(exchange, target);
    const refusal = await refusalToType(exchange, session, target, 'keys');
    if (refusal) return refusal;
    const { id, agent } = session;
    await exchange.once('session.input', () =>
      exchange.call('sessions.input', { id, keys: given.split(/\s+/) }),
    );
    const spans = [plain(`Pressed. Reply with ${exchange.mark}screen to see it.`)];
    return {
      about: aboutSession(session),
      spans,
      awaits: agent ? { sessionId: id, messageId: null } : undefined,
    };
  },

  async here({ parts, account, actor, arrival: { chatId, chatKind, chatTitle = null } }) {
    await parts.events.commit(async (tx, record) => {
      await tx.update(accounts).set({ chatId, chatKind, chatTitle }).where(eq(accounts.id, account.id));
      if (chatId === account.chatId) return;
      const isUnsent = and(
        eq(outgoing.chatId, account.chatId),
        inArray(outgoing.status, ['queued', 'sending']),
      );
      await tx
        .update(outgoing)
        .set({ chatId, chatKind, threadId: null })
        .where(and(eq(outgoing.accountId, account.id), isUnsent));
      const data = { ...naming(account.channel), group: chatTitle };
      record({ type: 'channel.moved', actor, ownerId: account.userId, data });
    });
    await reportAccount(parts, account, null);
    return { spans: [plain(whereNoticesGo(chatKind))] };
  },
};

async function terminalOf(exchange: Exchange, { kind, id }: Pick<Target, 'kind' | 'id'>): Promise<Session> {
  const session = kind === 'session' ? await exchange.call('sessions.get', { id }) : undefined;
  if (session?.kind === 'terminal') return session;
  throw misuse('That is not a terminal.', 'Write to it in words.');
}

export function whereNoticesGo(chatKind: Exchange['arrival']['chatKind']): string {
  if (chatKind === 'direct') return 'Your notices come here.';
  const topics = chatKind === 'forum' ? ' Each session gets a topic, if the bot may manage topics.' : '';
  return `Your notices come to this group, and everyone in it can read them.${topics}`;
}
