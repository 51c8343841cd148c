// Finds the row of this data folder's node, or makes it.
import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { hostname } from 'node:os';
import { eq, sql } from 'drizzle-orm';
import { LOCKS, onlyRow } from '@/db/connection';
import { FIRST_NODE, type NodeRow, nodes, projectCopies } from '@/db/schema';
import { DroverError } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import { SYSTEM } from '../access';
import { type Config, VERSION } from '../config';
import type { EventLog } from '../events';
import { writePrivateFile } from '../files';
import { aboutNode, findNode, readNodes, type SeenNode } from './rows';

async function readFolderId(path: string): Promise<string> {
  const stored = existsSync(path) && (await readFile(path, 'utf8')).trim();
  if (stored) return stored;
  const made = randomUUID();
  await writePrivateFile(path, made);
  return made;
}

function freeName(wanted: string, others: NodeRow[]): string {
  const taken = new Set(others.map(({ name }) => name.toLowerCase()));
  for (let count = 1; ; count++) {
    const name = count === 1 ? wanted : `${wanted}-${count}`;
    if (!taken.has(name.toLowerCase())) return name;
  }
}

function replaced(name: string, all: SeenNode[]): SeenNode {
  const old = findNode(all, name);
  if (!old.online || old.isSilent) return old;
  throw new DroverError(
    'conflict',
    `The node ${old.name} is running.`,
    'Stop it, or leave --replace-node out.',
  );
}

export async function enrol(
  config: Config,
  events: EventLog,
  publicKey: string,
): Promise<{ id: string; folderId: string }> {
  const { paths, databaseUrl, replaceNode } = config;
  const folderId = await readFolderId(paths.folderId);
  const place = `${hostname()}:${paths.dir}`;

  return events.commit(async (tx, record) => {
    await tx.execute(sql`select pg_advisory_xact_lock(${LOCKS.nodes})`);
    const all = await readNodes(tx, true);
    const present = all.filter(({ removedAt }) => !removedAt);
    const own = all.find((node) => node.folderId === folderId);
    if (databaseUrl && own?.online && !own.isSilent && own.place !== place)
      throw new DroverError(
        'conflict',
        `The node ${own.name} is running as ${own.place}, and this data folder is a copy of that one.`,
        'Give this node an empty data folder. If that server has just been killed, try again in a moment.',
      );
    // The flag may stay in a service's settings, long after the node has taken another name.
    const isDone =
      own &&
      !present.some(({ id, name }) => id !== own.id && name.toLowerCase() === replaceNode?.toLowerCase());
    const old = replaceNode && !isDone ? replaced(replaceNode, all) : undefined;
    if (own && old)
      throw new DroverError(
        'conflict',
        `This data folder is the node ${own.name} already.`,
        `To take the place of ${old.name}, start with an empty one.`,
      );
    // An embedded database has no other server.
    const known = own ?? old ?? (databaseUrl ? undefined : present[0]);
    const id = known?.id ?? (all.length === 0 ? FIRST_NODE : randomUUID());
    const others = present.filter((node) => node.id !== id);
    if (others.length >= LIMITS.nodes)
      throw new DroverError('limit_reached', `A Drover can have ${LIMITS.nodes} nodes.`, 'Remove one first.');

    const holder = known && known === present[0] && others.find((node) => node.publicKey === known.publicKey);
    if (databaseUrl && holder && known.publicKey !== publicKey)
      throw new DroverError(
        'invalid_config',
        `${known.name} is the oldest node, whose key is the shared one, and this data folder has another.`,
        `Run \`drover node key\` on ${holder.name}, and give what it prints to \`drover node join\` here.`,
      );
    // They were in the data folder that is lost.
    if (old)
      await tx.update(projectCopies).set({ removedAt: new Date() }).where(eq(projectCopies.nodeId, id));

    const values = {
      ...{ folderId, place, publicKey, version: VERSION, name: freeName(config.nodeName, others) },
      ...{ address: null, online: true, leads: others.length === 0, seenAt: sql`now()`, removedAt: null },
    };
    const row = onlyRow(
      await tx
        .insert(nodes)
        .values({ id, ...values })
        // One that was removed comes back as the newest, so that its key does not become the shared one.
        .onConflictDoUpdate({
          target: nodes.id,
          set: { ...values, position: known?.removedAt ? sql`default` : undefined },
        })
        .returning(),
    );
    if (others.length > 0)
      record({
        type: known && !known.removedAt ? 'node.online' : 'node.joined',
        actor: SYSTEM,
        ...aboutNode(row),
      });
    return { id, folderId };
  });
}
