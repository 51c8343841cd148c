// A new chat that begins as a copy of one branch of another.
import { randomUUID } from 'node:crypto';
import { constants } from 'node:fs';
import { inArray, sql } from 'drizzle-orm';
import { onlyRow, type Transaction } from '@/db/connection';
import { chats, messages, sessions, turns } from '@/db/schema';
import type { Message } from '@/lib/contracts/messages';
import { codeOf, DroverError } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import { userIdOf } from '../../platform/access';
import type { Handlers } from '../../platform/actions';
import { cp, rm } from '../../platform/isolation/disk';
import { requireQuotaFor } from '../quotas';
import {
  about,
  findSession,
  NEW_RUN,
  originOf,
  presentSession,
  requireMaySkip,
  requireRoomInLine,
} from '../sessions';
import { placeOf } from './attachments';
import { anchorAt, requireAbility } from './branches';
import { getReady, requireIdle, wake } from './delivery';
import type { Parts } from './parts';
import { findTurn, lastEndedTurn, pathTo, requireChat, saveMessages, selectMessages } from './store';

const TURNS_AT_ONCE = 50;
const SUFFIX = ' (fork)';
/** The original has paid for them. */
const NO_USAGE = {
  inputTokens: null,
  outputTokens: null,
  cacheReadTokens: null,
  cacheWriteTokens: null,
  costUsd: null,
};

export function forkHandlers(parts: Parts): Handlers<'chats.fork'> {
  const { db, events, agents, mirror, inTurn, dirOf } = parts;

  /** Gives the copy's id of the last turn. */
  async function copyBranch(
    tx: Transaction,
    from: string,
    turnId: string,
    sessionId: string,
  ): Promise<string> {
    const ids = new Map<string, string>();
    const renamed = (id: string): string => ids.get(id) ?? ids.set(id, randomUUID()).get(id) ?? id;
    const orNull = (id: string | null): string | null => id && renamed(id);

    async function copyOf({ approval, attachments, ...message }: Message): Promise<Message> {
      for (const { path } of attachments ?? [])
        await cp(placeOf(dirOf(from), path), placeOf(dirOf(sessionId), path), {
          mode: constants.COPYFILE_FICLONE,
        }).catch((error: unknown) => codeOf(error) === 'ENOENT' || Promise.reject(error as Error));
      return {
        ...{ ...message, sessionId, messageId: undefined, id: renamed(message.id) },
        ...{ turnId: orNull(message.turnId), parentId: orNull(message.parentId) },
        approval: approval && { ...approval, toolMessageId: orNull(approval.toolMessageId) },
        attachments: attachments?.map((file) => ({ ...file, path: placeOf(dirOf(sessionId), file.path) })),
      };
    }

    const branch = await tx
      .select()
      .from(turns)
      .where(sql`${turns.id} in ${pathTo(turnId)}`)
      .orderBy(turns.position);
    for (let at = 0; at < branch.length; at += TURNS_AT_ONCE) {
      const some = branch.slice(at, at + TURNS_AT_ONCE);
      await tx.insert(turns).values(
        some.map(({ position: _, id, parentId, ...turn }) => ({
          ...{ ...turn, ...NO_USAGE, sessionId, copied: true, onPath: true },
          ...{ id: renamed(id), parentId: orNull(parentId) },
        })),
      );
      const theirs = inArray(
        messages.turnId,
        some.map(({ id }) => id),
      );
      const copies: Message[] = [];
      for (const message of await selectMessages(tx, from, theirs)) copies.push(await copyOf(message));
      await saveMessages(tx, copies);
    }
    return renamed(turnId);
  }

  return {
    async 'chats.fork'({ id, turnId, name }, context) {
      // From here on, files are copied as its owner.
      await parts.workspaces.byId((await requireChat(db, context.actor, id)).workspaceId);
      const copyId = randomUUID();
      await inTurn(id, async () => {
        const found = await mirror.sync(id);
        const { position: _, createdAt: __, ...source } = found.session;
        requireAbility(found, 'fork', 'copy its conversation');
        const turn = turnId ? await findTurn(db, id, turnId) : await lastEndedTurn(db, id);
        if (turn?.status === 'running' || !found.chat.offers?.abilities.tree) requireIdle(found);
        if (!turn)
          throw new DroverError(
            'conflict',
            'This chat has no turn to fork from.',
            'Start a new chat instead.',
          );
        if (turn.id !== found.chat.lastTurnId) requireAbility(found, 'tree', 'fork from an earlier turn');

        const origin = await originOf(db, context.actor);
        requireMaySkip(origin, source.skipPermissions);
        const values = {
          ...{
            ...source,
            ...origin.lineage,
            ...NEW_RUN,
            id: copyId,
            run: 1,
            pending: null,
            activityAt: new Date(),
          },
          name: name ?? [...source.name].slice(0, LIMITS.nameChars / 2).join('') + SUFFIX,
          createdBy: userIdOf(context.actor),
        };
        await getReady(parts, { ...found, session: { ...found.session, ...values } });
        try {
          await context.commit(async (tx, record) => {
            await requireRoomInLine(tx, origin);
            await requireQuotaFor(tx, values);
            const copy = onlyRow(await tx.insert(sessions).values(values).returning());
            const anchor = await anchorAt(tx, found, turn.id);
            await tx.insert(chats).values({
              ...{ ...found.chat, sessionId: copyId, busy: false, storedBytes: 0 },
              ...{ anchor, forking: anchor !== null, forkedFrom: id },
              lastTurnId: await copyBranch(tx, id, turn.id, copyId),
            });
            record(about(copy, { from: id, turnId: turn.id }));
          });
        } catch (error) {
          await rm(dirOf(copyId), { recursive: true, force: true });
          throw error;
        }
      });
      // At once, since the agent copies its own record only when it starts.
      return inTurn(copyId, async () => {
        const copy = await findSession(db, context.actor, copyId);
        const { agent, skipPermissions, parentId } = copy;
        await events.commit((_, record) =>
          record({
            type: 'session.created',
            actor: context.actor,
            ...about(copy, { agent, skipPermissions, parentId }),
          }),
        );
        await wake(parts, copyId);
        return presentSession(
          await findSession(db, context.actor, copyId),
          await agents.catalogue(),
          parts.cluster,
        );
      });
    },
  };
}
