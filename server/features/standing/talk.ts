// A person's message to a standing agent goes to their current chat with it, or to a new one.
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { and, eq } from 'drizzle-orm';
import { onlyRow } from '@/db/connection';
import { workspaces } from '@/db/schema';
import { DroverError } from '@/lib/errors';
import { userIdOf } from '../../platform/access';
import type { Context, Handlers } from '../../platform/actions';
import { createTurns } from '../../platform/turns';
import { findSession, nameFrom, wasPrompted } from '../sessions';
import type { Parts } from './parts';
import { chatSettingsOf, currentChat, findReady, type Finished } from './store';

/** How long a new chat waits for what another machine has pushed. What comes later reaches its next message. */
const REMOTE_WAIT_MS = 3000;

/** Of its name in a chat's, or a long one would make all its chats look alike. */
const NAME_CHARS = 20;

function shortName({ name }: Finished): string {
  const chars = [...name];
  return chars.length > NAME_CHARS ? `${chars.slice(0, NAME_CHARS).join('').trimEnd()}…` : name;
}

export function talkHandlers({ db, events, sessions, remotes, run }: Parts): Handlers<'standing.talk'> {
  const inTurn = createTurns();

  /** The same caller, recording the event of `sessions.create`. */
  function asCreating(context: Context): Context {
    const { actor } = context;
    return {
      ...context,
      commit: (change) =>
        events.commit((tx, record) =>
          change(
            tx,
            (audit) => record({ type: 'session.created', actor, ownerId: actor.userId, ...audit }),
            record,
          ),
        ),
    };
  }

  async function startChat(row: Finished, text: string | undefined, context: Context): Promise<string> {
    if (row.remote && !row.syncProblem)
      await Promise.race([Promise.allSettled([remotes.sync(row.id)]), sleep(REMOTE_WAIT_MS)]);
    const isMain = and(eq(workspaces.projectId, row.projectId), workspaces.isMain);
    const main = onlyRow(await db.select({ id: workspaces.id }).from(workspaces).where(isMain));
    const { agent, model, sandbox } = row;
    const name = text?.trim() ? nameFrom(`${shortName(row)}: ${text}`) : row.name;
    const settings = chatSettingsOf(row);
    const session = await sessions.create(
      {
        ...{
          ...settings,
          workspaceId: main.id,
          kind: 'chat',
          name,
          agent,
          sandbox,
          model: model ?? undefined,
        },
        ...{ tags: [], metadata: {}, cols: 120, rows: 32, theme: 'dark' },
      },
      asCreating(context),
      { ...settings, id: randomUUID(), taskId: null },
    );
    return session.id;
  }

  return {
    async 'standing.talk'({ id, text, newChat, messageId }, context) {
      const { actor } = context;
      const row = await findReady(db, actor, id);
      // It would count as its owner's word, and run with the standing agent's initiative.
      if (actor.kind === 'session')
        throw new DroverError(
          'forbidden',
          `Only a person can talk to ${row.name}.`,
          'Send one of its sessions a message.',
        );
      return inTurn(`${id} ${userIdOf(actor)}`, async () => {
        const current = await currentChat(db, actor, row);
        const isRepeat = current && messageId && (await wasPrompted(db, current.id, messageId));
        const sessionId =
          current && (!newChat || isRepeat) ? current.id : await startChat(row, text, context);
        if (text)
          await run('sessions.prompt', () => ({ id: sessionId, text, messageId, mode: 'followUp' }), context);
        return sessions.present(await findSession(db, actor, sessionId));
      });
    },
  };
}
