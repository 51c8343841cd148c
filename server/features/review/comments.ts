// Comments on lines, and sending them to the agent.
import { and, asc, eq, isNull, or, type SQL } from 'drizzle-orm';
import { onlyRow } from '@/db/connection';
import { type CommentRow, comments } from '@/db/schema';
import type { Comment } from '@/lib/contracts/review';
import { DroverError } from '@/lib/errors';
import { formatBytes } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import type { Platform } from '../../platform';
import { notFound, userIdOf } from '../../platform/access';
import type { AreaHandlers } from '../../platform/actions';
import { storable } from '../../platform/events';
import { createTurns } from '../../platform/turns';
import type { Sessions } from '../sessions';
import { about, type Workspaces } from '../workspaces';

/** Enough to know a line by, also a minified one. */
const QUOTE_CHARS = 300;

function present(row: CommentRow): Comment {
  return { ...row, createdAt: row.createdAt.toISOString(), sentAt: row.sentAt?.toISOString() ?? null };
}

function promptFor(rows: CommentRow[], note: string | undefined): string {
  const parts = rows.map(({ path, side, line, quote, text }, index) => {
    const where = `${index + 1}. ${JSON.stringify(path)}, line ${line}${side === 'old' ? ' of the old version' : ''}:`;
    return [where, ...(quote.trim() ? [`> ${quote.trim()}`] : []), text].join('\n');
  });
  return ['I have reviewed the changes. Please address these comments.', note?.trim(), ...parts]
    .filter(Boolean)
    .join('\n\n');
}

export function commentHandlers(
  { db }: Platform,
  workspaces: Workspaces,
  sessions: Sessions,
): AreaHandlers<'comments'> {
  // A double click must not send the comments twice.
  const sendInTurn = createTurns();
  const select = (workspaceId: string, where?: SQL): Promise<CommentRow[]> =>
    db
      .select()
      .from(comments)
      .where(and(eq(comments.workspaceId, workspaceId), where))
      .orderBy(asc(comments.position));
  const one = (workspaceId: string, id: string): SQL | undefined =>
    and(eq(comments.workspaceId, workspaceId), eq(comments.id, id));

  return {
    async 'comments.list'({ id }, { actor }) {
      await workspaces.find(actor, id);
      return { items: (await select(id)).map(present), nextCursor: null };
    },

    async 'comments.create'({ id: workspaceId, quote, ...fields }, context) {
      const place = await workspaces.find(context.actor, workspaceId);
      if ((await db.$count(comments, eq(comments.workspaceId, workspaceId))) >= LIMITS.commentsPerWorkspace) {
        throw new DroverError(
          'limit_reached',
          `A workspace can have ${LIMITS.commentsPerWorkspace} comments.`,
          'Delete some old ones.',
        );
      }
      const values = {
        ...fields,
        workspaceId,
        ownerId: userIdOf(context.actor),
        quote: storable(quote.slice(0, QUOTE_CHARS)),
      };
      return context.commit(async (tx, record) => {
        record(about(place, { path: fields.path, line: fields.line }));
        return present(onlyRow(await tx.insert(comments).values(values).returning()));
      });
    },

    async 'comments.update'({ id, commentId, text }, context) {
      const place = await workspaces.find(context.actor, id);
      return context.commit(async (tx, record) => {
        const [row] = await tx
          .update(comments)
          .set({ text, sentAt: null })
          .where(one(id, commentId))
          .returning();
        if (!row) throw notFound('comment', commentId);
        record(about(place, { path: row.path, line: row.line }));
        return present(row);
      });
    },

    async 'comments.delete'({ id, commentId }, context) {
      const place = await workspaces.find(context.actor, id);
      return context.commit(async (tx, record) => {
        const [row] = await tx.delete(comments).where(one(id, commentId)).returning();
        if (!row) throw notFound('comment', commentId);
        record(about(place, { path: row.path, line: row.line }));
        return { ok: true };
      });
    },

    'comments.send': ({ id, sessionId: wanted, note }, context) =>
      sendInTurn(id, async () => {
        const place = await workspaces.find(context.actor, id);
        const rows = await select(id, isNull(comments.sentAt));
        if (rows.length === 0)
          throw new DroverError('conflict', 'There are no unsent comments.', 'Comment on a line first.');
        const prompt = promptFor(rows, note);
        if (Buffer.byteLength(prompt) > LIMITS.argumentBytes) {
          throw new DroverError(
            'too_large',
            `Together the comments are over ${formatBytes(LIMITS.argumentBytes)}.`,
            'Shorten or delete some.',
          );
        }
        const sessionId = await sessions.promptAgent(
          context.actor,
          { workspaceId: id, sessionId: wanted },
          prompt,
        );
        await context.commit(async (tx, record) => {
          // One that was edited meanwhile has not been sent as it is now.
          const asSent = or(...rows.map((row) => and(eq(comments.id, row.id), eq(comments.text, row.text))));
          await tx.update(comments).set({ sentAt: new Date() }).where(asSent);
          record({ ...about(place, { comments: rows.length }), sessionId });
        });
        return { sessionId, comments: rows.length };
      }),
  };
}
