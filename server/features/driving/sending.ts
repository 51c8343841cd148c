// Sending to one session or to all with a tag, and what is in a session's queue.
import { and, eq, isNull } from 'drizzle-orm';
import { queuedInputs, type SessionRow } from '@/db/schema';
import type { OutputOf } from '@/lib/contracts';
import { LIMITS } from '@/lib/limits';
import { DroverError } from '@/lib/errors';
import type { Context, Handlers } from '../../platform/actions';
import { explain } from '../../platform/errors';
import { storable } from '../../platform/events';
import { about, findSession, requireNoLoop } from '../sessions';
import type { Parts } from './parts';
import { inOrder, type Queue } from './queue';
import { stepsFor } from './steps';
import { findTagged } from './tagged';

type Name = `driving.${'send' | 'broadcast' | 'killTagged'}` | `inputs.${'list' | 'cancel'}`;

async function forEach(
  rows: SessionRow[],
  task: (id: string) => Promise<unknown>,
): Promise<OutputOf<'driving.broadcast'>> {
  const outcomes = rows.map(async ({ id: sessionId, name }) => {
    const error = await task(sessionId).then(
      () => null,
      (thrown: unknown) => explain(thrown).toJSON(),
    );
    return { sessionId, name, error };
  });
  return { items: await Promise.all(outcomes), nextCursor: null };
}

export function sendingHandlers(parts: Parts, queue: Queue): Handlers<Name> {
  const { db, run } = parts;

  /** Messages stay: they are someone else's. */
  function dropQueued(row: SessionRow, context: Context): Promise<number> {
    const inputs = and(eq(queuedInputs.sessionId, row.id), isNull(queuedInputs.messageId));
    return queue.inTurn(row.id, () =>
      context.commit(async (tx, _, also) => {
        const { length: count } = await tx
          .delete(queuedInputs)
          .where(inputs)
          .returning({ id: queuedInputs.id });
        if (count > 0) also({ type: 'input.cancelled', actor: context.actor, ...about(row, { count }) });
        return count;
      }),
    );
  }

  return {
    async 'driving.send'({ id, queue: isQueued, priority, override, ...input }, context) {
      const row = await findSession(db, context.actor, id);
      const { prompt, typing } = stepsFor(row, input, row.activity === 'waiting');
      const dropped = override ? await dropQueued(row, context) : 0;

      if (!isQueued && priority === undefined) {
        context.nothingChanged();
        if (prompt) await run('sessions.prompt', () => ({ id, text: prompt }), context);
        if (typing) await run('sessions.input', () => ({ id, ...typing }), context);
        return { status: 'sent', inputId: null, dropped };
      }
      await requireNoLoop(parts, context.actor, row, 'prompt');
      const values = { ...input, text: input.text && storable(input.text), priority: priority ?? 0 };
      const inputId = await context.commit(async (tx, record) => {
        const { id: inputId } = await queue.add(tx, row, context.actor, values);
        record(about(row, { inputId, length: input.text?.length ?? 0, priority: values.priority }));
        return inputId;
      });
      queue.tend(id);
      return { status: 'queued', inputId, dropped };
    },

    async 'driving.broadcast'({ tag, projectId, ...input }, context) {
      stepsFor({ kind: 'terminal', agent: null }, input, false);
      const rows = await findTagged(db, context.actor, { tag, projectId }, true);
      return forEach(rows, (id) => run('driving.send', () => ({ ...input, id }), context));
    },

    'driving.killTagged': async (which, context) =>
      forEach(await findTagged(db, context.actor, which, true), (id) =>
        run('sessions.kill', () => ({ id }), context),
      ),

    async 'inputs.list'({ id }, { actor }) {
      await findSession(db, actor, id);
      const rows = await inOrder(db, eq(queuedInputs.sessionId, id), LIMITS.pageItems);
      const items = rows.map((row) => ({
        ...row,
        queuedBy: row.sender.name,
        createdAt: row.createdAt.toISOString(),
      }));
      return { items, nextCursor: null };
    },

    async 'inputs.cancel'({ id, inputId }, context) {
      const session = await findSession(db, context.actor, id);
      const it = and(eq(queuedInputs.sessionId, id), eq(queuedInputs.id, inputId));
      await queue.inTurn(id, () =>
        context.commit(async (tx, record, also) => {
          const [gone] = await tx.delete(queuedInputs).where(it).returning();
          if (!gone)
            throw new DroverError(
              'not_found',
              `${session.name} has no queued input ${inputId}. It may have been sent.`,
              'List its inputs.',
            );
          record(about(session, { count: 1 }));
          const { messageId } = gone;
          const problem = `${context.actor.name} took it out of the queue.`;
          if (messageId) await queue.afterMessage(tx, also, { messageId, session, problem });
        }),
      );
      return { ok: true };
    },
  };
}
