// Keeps the registry in step with rows that another node, or an import, has changed.
import { extensions } from '@/db/schema';
import { logFailure } from '../../platform/errors';
import { createTurns } from '../../platform/turns';
import { Installed } from './installed';
import type { Parts } from './parts';
import type { Registry } from './registry';

const CHANGES = /^extension\.(installed|updated|reloaded|enabled|disabled|removed)$/;

export interface Follower {
  read(): Promise<void>;
  announce: Parts['announce'];
  start(): void;
}

export function followRows(parts: Parts, registry: Registry): Follower {
  const { db, events, cluster } = parts;
  const inTurn = createTurns();
  let ranHere = parts.runsHere();

  async function adopt(): Promise<void> {
    const rows = await db.select().from(extensions);
    const hasMoved = ranHere !== parts.runsHere();
    ranHere = parts.runsHere();
    // Where they run, memory is ahead of the rows. Another node can only switch one off, while this one is cut off.
    const isAhead = ranHere && !hasMoved;
    for (const row of rows) {
      const known = registry.get(row.name);
      if (!known) registry.set(row.name, new Installed(parts, row));
      else if (!isAhead) known.row = row;
      else if (known.row.enabled && !row.enabled && row.copy === known.row.copy) {
        known.row = { ...known.row, enabled: false };
        void known.stop();
      }
    }
    if (hasMoved) for (const { supervisor } of registry.values()) void supervisor.settle();
    if (isAhead) return;
    for (const name of registry.keys()) if (!rows.some((row) => row.name === name)) registry.delete(name);
  }

  const read = (): Promise<void> => inTurn('rows', adopt);
  const readSoon = (): void => void read().catch(logFailure);
  const readOn = cluster.share('read extensions', () => read().then(() => []));

  return {
    read,
    announce: () =>
      cluster.gather(
        cluster.onlineIds.filter((id) => id !== cluster.id),
        (nodeId) => readOn(nodeId, null),
      ),
    start() {
      events.everywhere.subscribe(({ type }) => type === 'backup.imported' && readSoon());
      // For a node that could not be told.
      events.elsewhere.subscribe(({ type }) => CHANGES.test(type) && readSoon());
      cluster.changes.subscribe(() => (ranHere && parts.runsHere()) || readSoon());
    },
  };
}
