// Passes a person's words, files and presses on to a session or a task.
import { Readable } from 'node:stream';
import { and, eq } from 'drizzle-orm';
import { channelOutgoing as outgoing } from '@/db/schema';
import type { Approval } from '@/lib/contracts/chats';
import type { Session } from '@/lib/contracts/sessions';
import { formatBytes } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import { outcomeOf } from '../out/courier';
import { aboutSession } from '../out/reports';
import { bold, clip, paragraphs, plain } from '../text/spans';
import { type Exchange, misuse, type Response } from './exchange';
import { refusalToType } from './menus';
import { lastSeen, type Target } from './targets';

type Decision = { id: string; decision: 'allow' | 'deny'; answer?: string };

/** Stores the message's files with the session. Those that a chat cannot take are named in the text. */
export async function withFiles(
  exchange: Exchange,
  text: string,
  sessionId: string,
  isChat: boolean,
): Promise<{ text: string; attachments: string[] }> {
  const { files } = exchange.arrival;
  const large = files.find(({ size = 0 }) => size > LIMITS.channelFileBytes);
  if (large) {
    const limit = formatBytes(LIMITS.channelFileBytes);
    throw misuse(`${large.name} is over ${limit}, so nothing was sent.`, "Upload it in Drover's page.");
  }
  if (files.length > LIMITS.channelFiles)
    throw misuse(
      `A message can have ${LIMITS.channelFiles} files, so nothing was sent.`,
      'Send them in parts.',
    );
  const [attachments, named] = [[] as string[], [] as string[]];
  for (const [index, file] of files.entries()) {
    const { path, size } = await exchange.memo(`file ${index}`, async () => {
      const body = Readable.from([await exchange.messenger.download(file)]);
      return exchange.call(
        'sessions.attachFile',
        { id: sessionId, name: clip(file.name, 200) || 'file' },
        body,
      );
    });
    const fits = isChat && size <= LIMITS.chatAttachmentBytes && attachments.length < LIMITS.chatAttachments;
    (fits ? attachments : named).push(path);
  }
  return { text: [text || 'See the attached file.', ...named].join('\n'), attachments };
}

async function decide(exchange: Exchange, decision: Decision): Promise<Response> {
  const approval = await exchange.call('approvals.decide', decision);
  const session = await exchange.call('sessions.get', { id: approval.sessionId });
  return {
    about: aboutSession(session),
    // Elsewhere the question itself is changed to say so.
    spans: exchange.messenger.amend ? undefined : outcomeOf(approval),
    // A task tells of its own outcome.
    awaits: session.taskId ? undefined : { sessionId: session.id, messageId: approval.id },
  };
}

export async function press(exchange: Exchange, value: string): Promise<Response> {
  const [id = '', index] = value.split(':');
  const [asked] = await exchange.parts.db
    .select()
    .from(outgoing)
    .where(and(eq(outgoing.id, id), eq(outgoing.channel, exchange.row.channel)));
  const choice = asked?.choices[Number(index)];
  if (!asked?.approvalId || !choice)
    throw misuse('This button no longer works.', 'Open the session in Drover.');
  return decide(exchange, { id: asked.approvalId, decision: choice.decision, answer: choice.answer });
}

/** Words never allow a command: only its button does. */
function answerTo({ id, kind, options, takesText }: Approval, text: string): Decision | null {
  if (kind !== 'question') return null;
  const chosen =
    options.find((option) => option.toLowerCase() === text.toLowerCase()) ??
    (/^\d+$/.test(text) ? options[Number(text) - 1] : undefined);
  if (chosen !== undefined || takesText) return { id, decision: 'allow', answer: chosen ?? text };
  if (options.length > 0)
    throw misuse('That is none of its choices.', `Reply with a number from 1 to ${options.length}.`);
  return /^(yes|no)$/i.test(text) ? { id, decision: /yes/i.test(text) ? 'allow' : 'deny' } : null;
}

async function toChat(exchange: Exchange, session: Session, target: Target, text: string): Promise<Response> {
  const { id } = session;
  exchange.about = aboutSession(session);
  const pending = (await exchange.call('approvals.list', { sessionId: id })).items;
  const answer = await exchange.memo('answer', async () => {
    const asked = target.approvalId ? pending.find((one) => one.id === target.approvalId) : pending[0];
    if (!asked || exchange.arrival.files.length > 0) return null;
    // What was written before the question came is no answer to it.
    const isKnown = target.approvalId ?? (await lastSeen(exchange, eq(outgoing.approvalId, asked.id)));
    return isKnown ? answerTo(asked, text) : null;
  });
  if (answer) return decide(exchange, answer);

  const messageId = exchange.row.id;
  await exchange.call('sessions.prompt', { id, messageId, ...(await withFiles(exchange, text, id, true)) });
  return {
    awaits: { sessionId: id, messageId },
    spans: pending.length > 0 ? [plain('It reads this once you have answered what it asks.')] : undefined,
  };
}

async function toTerminal(exchange: Exchange, { id, agent }: Session, given: string): Promise<Response> {
  const { text } = await withFiles(exchange, given, id, false);
  await exchange.call('sessions.prompt', { id, text, messageId: exchange.row.id, answer: !agent });
  return agent
    ? { awaits: { sessionId: id, messageId: null } }
    : { spans: [plain(`Typed. Reply with ${exchange.mark}screen to see it.`)] };
}

async function toTask(exchange: Exchange, id: string, given: string): Promise<Response> {
  const { title, sessionId } = await exchange.call('tasks.get', { id });
  const hasFiles = exchange.arrival.files.length > 0;
  if (hasFiles && !sessionId)
    throw misuse('This task has no session to take files yet.', 'Send them once it runs.');
  const { text } = sessionId ? await withFiles(exchange, given, sessionId, false) : { text: given };
  await exchange.once('task.followed_up', () => exchange.call('tasks.followUp', { id, text }));
  return {
    about: { subject: `task ${id}`, title },
    spans: [plain('Sent to the task '), bold(title), plain('.')],
  };
}

export async function write(exchange: Exchange, target: Target, text: string): Promise<Response> {
  if (!text && exchange.arrival.files.length === 0)
    throw misuse('There is nothing in this that an agent could read.', 'Send text, an image or a file.');
  if (target.kind === 'task') return toTask(exchange, target.id, text);
  const session = await exchange.call('sessions.get', { id: target.id });
  const isChat = session.kind === 'chat';
  const refusal = !isChat && (await refusalToType(exchange, session, target, 'words'));
  if (refusal) return refusal;
  const response = await (isChat
    ? toChat(exchange, session, target, text)
    : toTerminal(exchange, session, text));
  const whither = target.how === 'guessed' && [plain('Sent to '), bold(session.name), plain('.')];
  return { ...response, about: aboutSession(session), spans: paragraphs(whither, response.spans) };
}
