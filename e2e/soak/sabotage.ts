// Real faults, one for each check of the soak, to show that each can fail.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { listSegments } from '../../server/host/output-log';
import { inPostgres } from '../support/in-postgres';
import type { Drover } from '../support/drover';
import { until } from '../support/until';
import type { Busy, Watcher } from './output';

const LEAK = 'const kept = []; setInterval(() => kept.push(Buffer.alloc(2e6, 1)), 100).unref()';
export const LEAKY_ENV = { NODE_OPTIONS: `--import=data:text/javascript,${encodeURIComponent(LEAK)}` };

export async function dropOutput(watcher: Watcher): Promise<void> {
  const { socket } = await until('a viewer', () => watcher.viewer);
  const listeners = [...socket.listeners('terminal:output')];
  socket.off('terminal:output');
  await new Promise((resolve) => socket.once('terminal:output', resolve));
  for (const listener of listeners) socket.on('terminal:output', listener);
}

export async function sabotageData(drover: Drover, { id }: Busy): Promise<void> {
  const [{ path }] = listSegments(join(drover.dataDir, 'sessions', id));
  writeFileSync(path, readFileSync(path, 'utf8').replace('line 77 ', 'line 78 '));
  await inPostgres(
    drover,
    (sql) => sql`delete from store_entries where key = (select min(key) from store_entries)`,
  );
}
