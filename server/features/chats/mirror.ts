// Keeps the database in step with each chat's file, through restarts and outages, and tells followers.
import { join } from 'node:path';
import type { Platform } from '../../platform';
import { explain } from '../../platform/errors';
import { CHAT_FILE, type ChatRecord } from '../../platform/host-client';
import { createPatientQueue } from '../../platform/patient-queue';
import { createTurns, type InTurn } from '../../platform/turns';
import { runningOn } from '../sessions';
import { applyRecords } from './apply';
import { cutShort } from './cut-short';
import type { Followers } from './followers';
import { readRecords } from './records';
import { chatById, type Found, presentTurn } from './store';
import type { TurnChanges } from './turn-changes';

const HOST_LOST = 'This turn was cut short: the machine restarted, or the host ended.';

export interface Mirror {
  /** Stores what the host has written so far, and gives the chat as it then is. */
  sync(id: string): Promise<Found>;
  /** Like `sync`, and ends what is on record as running if the host does not know it. Call it in the session's turn. */
  check(id: string, reason?: string): Promise<Found>;
  settled(): Promise<unknown>;
}

interface MirrorParts {
  followers: Followers;
  changes: TurnChanges;
  inTurn: InTurn;
  start(id: string): Promise<void>;
}

/** A chat is stored as working before the host hears of it, and only the host makes it busy or gives it a pid. */
function isUnstarted({ session, chat }: Found): boolean {
  return !session.pending && session.activity === 'working' && session.pid === null && !chat.busy;
}

export function createMirror(
  { db, events, host, config, cluster, stopping }: Platform,
  { followers, changes, inTurn, start }: MirrorParts,
): Mirror {
  const oneWriter = createTurns();
  const queue = createPatientQueue(stopping);
  const due = new Set<string>();

  async function store(id: string, batch: { records: ChatRecord[]; end?: number }): Promise<void> {
    const applied = await events.commit((tx, record) => applyRecords(tx, record, id, batch));
    const ended = applied.turns.findLast(({ status }) => status !== 'running');
    if (ended) changes.afterTurn(applied.workspaceId, ended);
    for (const turn of applied.turns) followers.tell(id, { type: 'turn', turn: presentTurn(turn) });
    if (applied.chatChanged) followers.tell(id, { type: 'chat' });
  }

  const sync: Mirror['sync'] = (id) =>
    oneWriter(id, async () => {
      for (;;) {
        const found = await chatById(db, id);
        // Its history is read here while its node is offline.
        if (found.session.nodeId !== cluster.id) return found;
        const batch = await readRecords(join(config.paths.sessions, id, CHAT_FILE), found.chat.storedBytes);
        if (batch.end === found.chat.storedBytes) return found;
        await store(id, batch);
      }
    });

  const check: Mirror['check'] = async (id, reason = HOST_LOST) => {
    const needsHost = ({ session, chat }: Found): boolean =>
      !session.pending && (chat.busy || session.pid !== null || session.activity !== 'idle');
    let found = await sync(id);
    if (!needsHost(found) || (await host.request('describeChat', { sessionId: id }))) return found;
    // It may have fallen asleep just now.
    if (!needsHost((found = await sync(id)))) return found;
    await oneWriter(id, async () => store(id, { records: await cutShort(db, found, reason) }));
    followers.tell(id, { type: 'reset' });
    return chatById(db, id);
  };

  /** A server that was killed between storing a chat and starting it has cut nothing short. */
  async function takeUp(id: string): Promise<unknown> {
    if (!isUnstarted(await sync(id))) return check(id);
    return start(id).catch((error: unknown) => check(id, explain(error).message));
  }

  host.chatNews.subscribe(({ sessionId, update }) => {
    if (update) return followers.tell(sessionId, update);
    if (due.has(sessionId)) return;
    due.add(sessionId);
    queue.add(async () => {
      due.delete(sessionId);
      await sync(sessionId);
    });
  });
  host.caughtUp.subscribe(() =>
    queue.add(async () => {
      for (const id of await runningOn(db, cluster.id, 'chat')) await inTurn(id, () => takeUp(id));
      followers.tellAll({ type: 'reset' });
    }),
  );

  return { sync, check, settled: queue.settled };
}
