// What each event means for the inbox. A feature that has something to tell the user adds its rule here.
import { and, desc, eq, inArray, lt, or, sql } from 'drizzle-orm';
import type { Transaction } from '@/db/connection';
import { type EventRow, events, inboxItems, type SessionRow, sessions, tasks } from '@/db/schema';
import type { InboxKind } from '@/lib/contracts/inbox';
import { isShell, wasKilled } from '@/lib/endings';
import type { EventType } from '@/lib/event-types';
import { BACKUP_RULES } from './backup-rules';
import { POD_RULES } from './pod-rules';
import { CHANNEL_RULES } from './channel-rules';
import { EXTENSION_RULES } from './extension-rules';
import { NODE_RULES } from './node-rules';
import { type Change, clear, type Rule, textOf } from './rule';
import { STANDING_RULES } from './standing-rules';
import { TASK_RULES } from './task-rules';

const clearSession: Rule = ({ sessionId }) => ({ clear: eq(inboxItems.sessionId, sessionId ?? '') });
const clearWorkspace: Rule = ({ data }) => clear(`workspace ${textOf(data.workspaceId)}`);

const webhookSubject = (data: EventRow['data']): string => `webhook ${textOf(data.webhookId)}`;
const clearWebhook: Rule = ({ data }) => clear(webhookSubject(data));

const serviceSubject = (data: EventRow['data'], name: unknown): string =>
  `service ${textOf(data.workspaceId)} ${textOf(name)}`;
const clearServices: Rule = ({ data }) => ({
  clear: inArray(
    inboxItems.subject,
    [data.services].flat().map((name) => serviceSubject(data, name)),
  ),
});

interface About {
  session: SessionRow;
  /** An item about the session as a whole, or about one `aspect` of it. Null takes it away. */
  say(kind: InboxKind | null, body?: string, aspect?: string): Change;
}

function ofSession(rule: (about: About, event: EventRow, tx: Transaction) => Change | Promise<Change>): Rule {
  return async (event, tx) => {
    // Held, so that it cannot be deleted before its item is stored.
    const [session] = await tx
      .select()
      .from(sessions)
      .where(eq(sessions.id, event.sessionId ?? ''))
      .for('key share');
    if (!session || session.archivedAt) return undefined;
    const { id: sessionId, projectId, workspaceId, name: title } = session;
    const ownerId = session.createdBy ?? session.ownerId;
    const say: About['say'] = (kind, body = '', aspect = 'session') => {
      const [subject, url] = [`${aspect} ${sessionId}`, `/sessions/${sessionId}`];
      const approvalId = textOf(event.data.approvalId) || undefined;
      // A task tells of its own outcome.
      return kind && (kind === 'waiting' || !session.taskId)
        ? {
            raise: {
              ownerId,
              projectId,
              workspaceId,
              sessionId,
              subject,
              kind,
              title,
              body,
              url,
              approvalId,
            },
          }
        : clear(subject);
    };
    return rule({ session, say }, event, tx);
  };
}

/** An agent also becomes idle when it has loaded with nothing to do, and when a question is waved away. */
async function endsTurn(session: SessionRow, event: EventRow, tx: Transaction): Promise<boolean> {
  if (session.kind === 'chat') return event.data.finished === true;
  if (!session.agent || event.data.previous !== 'working') return false;
  const settled = and(eq(events.type, 'session.activity'), sql`${events.data}->>'activity' = 'idle'`);
  const marks = inArray(events.type, [
    'session.created',
    'session.restarted',
    'session.resumed',
    'session.prompted',
  ]);
  const [last] = await tx
    .select({ type: events.type })
    .from(events)
    .where(and(eq(events.sessionId, session.id), lt(events.id, event.id), or(settled, marks)))
    .orderBy(desc(events.id))
    .limit(1);
  if (last?.type === 'session.resumed') return false;
  return Boolean(session.prompt) || (last?.type !== 'session.created' && last?.type !== 'session.restarted');
}

export const RULES: Partial<Record<EventType, Rule>> = {
  'session.activity': ofSession(async ({ session, say }, event, tx) => {
    const { activity, pending } = event.data;
    const message = textOf(event.data.message);
    // One that waits for its workspace is told of as the workspace.
    if (activity === 'waiting' && !pending) return say('waiting', message || 'It is waiting for you.');
    if (activity !== 'idle') return say(null);
    if (message) return say('failed', message);
    return say((await endsTurn(session, event, tx)) ? 'finished' : null, 'It has finished its turn.');
  }),
  'session.exited': ofSession(({ session, say }, { data }) => {
    const exitCode = typeof data.exitCode === 'number' ? data.exitCode : null;
    if (exitCode === null)
      return say(session.notice ? 'failed' : null, `It did not start: ${session.notice}`);
    if (isShell(session) || wasKilled({ exitCode }) || data.killed) return say(null);
    return exitCode === 0
      ? say('finished', 'It has ended.')
      : say('failed', `It failed with exit code ${exitCode}.`);
  }),
  'session.lost': ofSession(({ session, say }) =>
    say(isShell(session) ? null : 'failed', 'It was lost when the machine restarted or the host ended.'),
  ),
  'session.notice': ofSession(({ say }, { data }) =>
    say(data.notice ? 'failed' : null, textOf(data.notice), 'notice'),
  ),
  'input.failed': ofSession(({ say }, { data }) =>
    say('failed', `A queued input was not sent. ${textOf(data.reason)}`, 'input'),
  ),
  'message.looped': ofSession(({ session }, { data }) => {
    const { id: sessionId, projectId, workspaceId, name: title } = session;
    const ownerId = session.createdBy ?? session.ownerId;
    return {
      raise: {
        ...{ ownerId, projectId, workspaceId, sessionId, title, kind: 'failed' },
        ...{ subject: `loop ${sessionId}`, url: `/messages?session=${sessionId}` },
        body: `It was stopped from writing to ${textOf(data.to)}: the two seem to be in a loop.`,
      },
    };
  }),
  'message.released': ({ sessionId }) => clear(`loop ${sessionId}`),
  'chat.moved': clearSession,
  'session.killed': clearSession,
  'session.restarted': clearSession,
  'session.resumed': clearSession,
  'session.archived': clearSession,

  'workspace.failed': async ({ ownerId, projectId, data }, tx) => {
    const workspaceId = textOf(data.workspaceId);
    if (!ownerId || !projectId || (await tx.$count(tasks, eq(tasks.workspaceId, workspaceId))) > 0)
      return undefined;
    return {
      raise: {
        ...{ ownerId, projectId, workspaceId, sessionId: null, kind: 'failed' },
        ...{ subject: `workspace ${workspaceId}`, url: `/workspaces/${workspaceId}` },
        title: textOf(data.branch) || 'A workspace',
        body: `It could not be prepared: ${textOf(data.reason)}`,
      },
    };
  },
  'service.changed': ({ ownerId, projectId, data }) => {
    const [workspaceId, name] = [textOf(data.workspaceId), textOf(data.service)];
    const subject = serviceSubject(data, name);
    if (!ownerId || !projectId || (data.status !== 'failed' && data.healthy !== false)) return clear(subject);
    return {
      raise: {
        ...{ ownerId, projectId, workspaceId, subject, sessionId: null, kind: 'failed' },
        url: `/workspaces/${workspaceId}/services?service=${name}`,
        title: data.branch ? `${name} in ${textOf(data.branch)}` : name,
        body: textOf(data.message),
      },
    };
  },
  'webhook.failing': ({ ownerId, data }) => {
    if (!ownerId) return undefined;
    return {
      raise: {
        ...{ ownerId, projectId: null, workspaceId: null, sessionId: null, kind: 'failed' },
        ...{ subject: webhookSubject(data), url: '/settings/webhooks' },
        title: `The webhook ${textOf(data.name)}`,
        body: textOf(data.problem),
      },
    };
  },
  'webhook.updated': (event, tx) =>
    String(event.data.fields).includes('enabled') ? clearWebhook(event, tx) : undefined,
  'webhook.recovered': clearWebhook,
  'webhook.deleted': clearWebhook,
  ...BACKUP_RULES,
  ...STANDING_RULES,
  ...POD_RULES,
  ...NODE_RULES,
  ...CHANNEL_RULES,
  ...TASK_RULES,
  ...EXTENSION_RULES,
  'service.stopped': clearServices,
  'workspace.retried': clearWorkspace,
  'workspace.restored': clearWorkspace,
  'workspace.archived': ({ data }) => ({ clear: eq(inboxItems.workspaceId, textOf(data.workspaceId)) }),
  'project.removed': ({ projectId }) => ({ clear: eq(inboxItems.projectId, projectId ?? '') }),
};
