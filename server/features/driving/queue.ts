// The queue of inputs of each session. An input is stored first, and the host takes its id once, so it is sent once.
import { asc, desc, eq, isNull, type SQL } from 'drizzle-orm';
import { onlyRow, type Queryable, type Transaction } from '@/db/connection';
import { type QueuedInputRow, queuedInputs, type SessionRow } from '@/db/schema';
import type { EventActor } from '@/lib/contracts/events';
import { codeOf, DroverError } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import { SYSTEM } from '../../platform/access';
import { ownContext } from '../../platform/actions';
import { coalesce } from '../../platform/coalesce';
import { explain, isPassing, logFailure } from '../../platform/errors';
import type { NewEvent } from '../../platform/events';
import { createTurns, type InTurn } from '../../platform/turns';
import { about } from '../sessions';
import { type Look, observe, pendingIn } from './observe';
import type { Parts } from './parts';
import { stepsFor } from './steps';

const RETRY_MS = 2000;
/** It has just been seen idle. If it is not any more, the queue waits for its next rest. */
const READY_SECONDS = 1;

type NewInput = Pick<
  typeof queuedInputs.$inferInsert,
  'id' | 'text' | 'enter' | 'keys' | 'priority' | 'messageId'
>;

/** Runs in the transaction that takes a message's input out of the queue. `problem` is null if it was sent. */
export type AfterMessage = (
  tx: Transaction,
  record: (event: NewEvent) => void,
  outcome: { messageId: string; session: SessionRow; problem: string | null },
) => Promise<void>;

export interface Queue {
  /** Call `tend` once it is committed. */
  add(tx: Transaction, session: SessionRow, sender: EventActor, input: NewInput): Promise<QueuedInputRow>;
  tend(sessionId: string): void;
  /** By session. Whatever takes an input out takes turns with sending it. */
  inTurn: InTurn;
  afterMessage: AfterMessage;
  start(): void;
}

export function inOrder(db: Queryable, where: SQL | undefined, limit: number): Promise<QueuedInputRow[]> {
  const { priority, position } = queuedInputs;
  return db.select().from(queuedInputs).where(where).orderBy(desc(priority), asc(position)).limit(limit);
}

export function hasEnded({ name }: SessionRow): DroverError {
  return new DroverError(
    'session_not_running',
    `The session ${name} has ended.`,
    'Resume or restart it first.',
  );
}

export function createQueue(parts: Parts, afterMessage: AfterMessage): Queue {
  const { db, events, host, sessions, bells, cluster, stopping } = parts;
  const inTurn = createTurns();
  const pumps = new Map<string, () => void>();

  async function send(row: SessionRow, input: QueuedInputRow): Promise<void> {
    const { id, ownerId } = row;
    const { prompt, typing } = stepsFor(row, input, false);
    if (prompt)
      await sessions.handlers['sessions.prompt'](
        {
          ...{ id, text: prompt, messageId: input.id, mode: 'followUp', timeoutSeconds: READY_SECONDS },
          ...{ answer: false, attachments: [], wait: false },
        },
        ownContext(events, 'sessions.prompt', ownerId),
      );
    if (typing)
      await host.request('type', {
        sessionId: id,
        ...typing,
        messageId: `${input.id}-keys`,
        mayAnswer: false,
      });
  }

  function settle(
    session: SessionRow,
    { id: inputId, messageId, text }: QueuedInputRow,
    problem: string | null,
  ): Promise<void> {
    return events.commit(async (tx, record) => {
      const it = eq(queuedInputs.id, inputId);
      await (
        problem && !messageId ? tx.update(queuedInputs).set({ problem }) : tx.delete(queuedInputs)
      ).where(it);
      if (messageId) return afterMessage(tx, record, { messageId, session, problem });
      const type = problem ? 'input.failed' : 'input.sent';
      record({
        type,
        actor: SYSTEM,
        ...about(session, { inputId, length: text?.length ?? 0, reason: problem }),
      });
    });
  }

  /** False when the queue is empty. */
  async function step({ row, rest }: Look): Promise<boolean> {
    const [input] = await inOrder(db, pendingIn(row.id), 1);
    if (!input || input.run > row.run) return input !== undefined;
    if (row.status !== 'running' || input.run < row.run) {
      await settle(row, input, 'The session ended before it could be sent.');
      return true;
    }
    if (row.pending || !rest || (rest === 'waiting' && row.agent)) return true;
    const failure = await send(row, input).catch(explain);
    if (failure && isPassing(failure)) throw failure;
    const isTooEarly =
      failure?.code === 'forbidden' || failure?.message.startsWith('The prompt was not sent');
    if (!isTooEarly) await settle(row, input, failure?.message ?? null);
    return true;
  }

  async function pump(id: string): Promise<void> {
    try {
      for await (const look of observe(parts, id, 'rest', stopping))
        if (!(await inTurn(id, () => step(look)))) return;
    } catch (error) {
      if (codeOf(error) === 'not_found') return;
      setTimeout(tend, RETRY_MS, id).unref();
      throw error;
    }
  }

  function tend(id: string): void {
    if (stopping.aborted) return;
    const wake =
      pumps.get(id) ??
      coalesce(
        () => pump(id),
        () => pumps.delete(id),
      );
    pumps.set(id, wake);
    bells.ring(id);
    wake();
  }

  async function tendAll(): Promise<void> {
    const { sessionId, problem } = queuedInputs;
    for (const row of await db.selectDistinct({ sessionId }).from(queuedInputs).where(isNull(problem)))
      tendIfOwn(row.sessionId);
  }

  function tendIfOwn(id: string): void {
    if (cluster.isAlone) return tend(id);
    cluster.nodeOf('session', id).then(
      (nodeId) => nodeId === cluster.id && tend(id),
      () => setTimeout(tendIfOwn, RETRY_MS, id).unref(),
    );
  }
  // A message for one of this node's sessions can be stored by any node.
  events.elsewhere.subscribe(
    ({ type, sessionId }) => type === 'message.sent' && sessionId && tendIfOwn(sessionId),
  );

  return {
    ...{ tend: tendIfOwn, inTurn, afterMessage },
    start: () => void tendAll().catch(logFailure),

    async add(tx, session, { kind, id, name }, input) {
      if (session.status !== 'running') throw hasEnded(session);
      if ((await tx.$count(queuedInputs, eq(queuedInputs.sessionId, session.id))) >= LIMITS.queuedInputs)
        throw new DroverError(
          'limit_reached',
          `${session.name} has ${LIMITS.queuedInputs} queued inputs, which is the limit.`,
          'Wait until it has taken some, or drop them with `override`.',
        );
      const values = { ...input, sessionId: session.id, run: session.run, sender: { kind, id, name } };
      return onlyRow(await tx.insert(queuedInputs).values(values).returning());
    },
  };
}
