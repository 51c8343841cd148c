// What there is to say of a session: its question, its answer, or its screen.
import { and, desc, eq, isNull, ne, type SQL } from 'drizzle-orm';
import { messages, projects, type SessionRow, sessions, type TurnRow } from '@/db/schema';
import { type ChannelName, type Choice, COMMAND_MARKS, type Span } from '@/lib/channels';
import type { ApprovalRequest, ToolCall } from '@/lib/contracts/messages';
import { LIMITS } from '@/lib/limits';
import type { Actor } from '../../../platform/access';
import { visibleSessions } from '../../../platform/visibility';
import { callAs } from '../call';
import type { Parts } from '../parts';
import { block, bold, clip, fromMarkdown, paragraphs, plain } from '../text/spans';
import type { About, Note } from './outbox';

const SCREEN_LINES = 20;
const DIFF_CHARS = 2500;
/** Room for the heading and the link. */
const WHOLE_CHARS = LIMITS.channelTextChars - 1000;

export type Seen = SessionRow & { project: string };

export const aboutSession = ({ id, name }: Pick<SessionRow, 'id' | 'name'>): About => ({
  subject: `session ${id}`,
  title: name,
});

export const heading = (title: string, project: string | null): Span[] => [
  bold(title),
  plain(project ? ` · ${project}` : ''),
];

/** Only if Drover has an address that a phone can reach. */
export function linkTo({ network, port }: Parts, path: string): string | undefined {
  const [origin] = network.origins(port);
  return origin && origin + path;
}

export async function seenBy({ db }: Parts, actor: Actor, id: string): Promise<Seen | undefined> {
  const [found] = await db
    .select({ session: sessions, project: projects.name })
    .from(sessions)
    .innerJoin(projects, eq(projects.id, sessions.projectId))
    .where(and(eq(sessions.id, id), visibleSessions(actor)));
  return found && { ...found.session, project: found.project };
}

/** Without the lines that both begin and end with. */
function diffOf({ path, oldText, newText }: ToolCall['diffs'][number]): string {
  const [before, after] = [oldText?.split('\n') ?? [], newText.split('\n')];
  const start = before.findIndex((line, at) => line !== after[at]);
  for (const lines of [before, after])
    lines.splice(0, start < 0 ? (oldText?.split('\n').length ?? 0) : start);
  while (before.length > 0 && before.at(-1) === after.at(-1)) [before, after].forEach((lines) => lines.pop());
  return [path, ...before.map((line) => `- ${line}`), ...after.map((line) => `+ ${line}`)].join('\n');
}

function questionOf({ title, detail, options, takesText }: ApprovalRequest): [Span[], Choice[]] {
  const numbered = options.map((option, index) => `${index + 1}. ${option}`).join('\n');
  const how = takesText ? 'Reply with your answer.' : numbered && 'Reply with a number.';
  const given = options.map((answer): Choice => ({ label: answer, decision: 'allow', answer }));
  const choices: Choice[] = how
    ? [...given, { label: 'Skip', decision: 'deny' }]
    : [
        { label: 'Yes', decision: 'allow' },
        { label: 'No', decision: 'deny' },
      ];
  return [paragraphs(title, detail, numbered, how), choices];
}

function requestOf({ kind, title, detail }: ApprovalRequest, tool: ToolCall | undefined): [Span[], Choice[]] {
  const deny: Choice = { label: 'Deny', decision: 'deny' };
  const diffs = kind === 'edit' && tool?.diffs.map(diffOf).join('\n\n');
  const shown = diffs ? clip(diffs, DIFF_CHARS) : detail || tool?.input || title;
  const wish = { command: 'It wants to run:', edit: `It wants to change ${clip(title, 500)}:` }[
    kind as string
  ];
  const opening = wish ?? `It wants to use ${clip(title, 500)}:`;
  // Nobody should allow a command whose end they have not seen.
  if (shown.length > WHOLE_CHARS)
    return [
      paragraphs(opening, [block(clip(shown, DIFF_CHARS))], 'It is too long to show. Allow it in Drover.'),
      [deny],
    ];
  return [paragraphs(opening, [block(shown)]), [{ label: 'Allow', decision: 'allow' }, deny]];
}

/** A note for each that is pending in a chat. */
export async function approvalsIn(parts: Parts, session: Seen): Promise<Note[]> {
  const select = (where: SQL | undefined) =>
    parts.db
      .select({ id: messages.id, details: messages.details })
      .from(messages)
      .where(and(eq(messages.sessionId, session.id), where))
      .orderBy(messages.order);
  const notes: Note[] = [];
  for (const { id, details } of await select(
    and(eq(messages.role, 'approval'), eq(messages.status, 'running')),
  )) {
    const { approval } = details;
    if (!approval) continue;
    const [call] = await select(eq(messages.id, approval.toolMessageId ?? ''));
    const [body, choices] =
      approval.kind === 'question' ? questionOf(approval) : requestOf(approval, call?.details.tool);
    const spans = paragraphs(
      heading(session.name, session.project),
      body,
      linkTo(parts, `/sessions/${session.id}`),
    );
    notes.push({ cause: `approval ${id}`, about: aboutSession(session), approvalId: id, spans, choices });
  }
  return notes;
}

/** Of a turn that has ended. */
export async function answerOf({ db }: Parts, session: Seen, turn: TurnRow): Promise<Note> {
  const isWords = and(eq(messages.role, 'assistant'), isNull(messages.parentId), ne(messages.text, ''));
  const [last] = await db
    .select({ text: messages.text })
    .from(messages)
    .where(and(eq(messages.sessionId, session.id), eq(messages.turnId, turn.id), isWords))
    .orderBy(desc(messages.order))
    .limit(1);
  const ending = {
    failed: `Its turn has failed. ${turn.error ?? ''}`,
    aborted: 'Its turn was stopped.',
  }[turn.status as string];
  // Marks take room that is given back, so twice the limit is enough to fill it.
  const words = last && fromMarkdown(last.text.slice(0, 2 * LIMITS.channelTextChars));
  const spans = paragraphs(
    heading(session.name, session.project),
    words,
    ending ?? (!last && 'It has finished its turn.'),
  );
  return { cause: `turn ${turn.id}`, about: aboutSession(session), spans };
}

export async function screenOf(parts: Parts, actor: Actor, id: string): Promise<Span[]> {
  const { lines } = await callAs(parts, actor, 'sessions.screen', { id });
  const filled = lines.map((line) => line.trimEnd()).filter(Boolean);
  return [block(filled.slice(-SCREEN_LINES).join('\n'))];
}

/** Of a terminal that has come to rest. It has no messages, so its screen stands for them. */
export async function restOf(parts: Parts, actor: Actor, channel: ChannelName, session: Seen): Promise<Note> {
  const { id, name, project, activity, activityAt, activityMessage, agent } = session;
  const mark = COMMAND_MARKS[channel];
  const waits = activity === 'waiting' && session.status === 'running';
  const spans = paragraphs(
    heading(name, project),
    activityMessage ?? (waits ? 'It is waiting for you.' : 'It has finished its turn.'),
    await screenOf(parts, actor, id).catch(() => undefined),
    waits && agent && `To answer its menu, reply with ${mark}keys 1, or ${mark}keys down enter.`,
    linkTo(parts, `/sessions/${id}`),
  );
  return { cause: `rest ${id} ${Number(activityAt)}`, about: aboutSession(session), spans };
}
