// The peak memory of a backup and of a restore, for a large database beside one a tenth its size.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import postgres from 'postgres';
import { ensurePostgres } from '../../../db/embedded';
import { dataPaths } from '../../../server/platform/config';
import { Drover } from '../../support/drover';
import type { Figure } from '../figures';
import { MB } from '../log';
import { childrenOf } from '../pss';
import type { Stage } from '../stage';

const SIZES = { 'a tenth': 40_000, large: 400_000 };

function peakMb(pid: number): number {
  return (Number(/^VmHWM:\s+(\d+)/m.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))![1]) * 1024) / MB;
}

async function query(drover: Drover, text: string) {
  const sql = postgres({
    host: dataPaths(drover.dataDir).socketDir,
    username: 'drover',
    database: 'postgres',
  });
  return sql.unsafe(text).finally(() => sql.end());
}

/** The launcher may hand over to a child. */
async function restore(into: Drover, file: string): Promise<number> {
  const [program, ...rest] = into.command;
  const child = spawn(program, [...rest, 'restore', file], {
    env: into.env,
    stdio: ['ignore', 'ignore', 'inherit'],
  });
  let peak = 0;
  const timer = setInterval(() => {
    try {
      peak = Math.max(peak, ...[child.pid!, ...childrenOf(child.pid!)].map(peakMb));
    } catch {
      // One has just ended.
    }
  }, 100);
  const [code] = await once(child, 'exit').finally(() => clearInterval(timer));
  if (code !== 0) throw new Error(`The restore ended with ${code}.`);
  return peak;
}

export default async function backup(stage: Stage): Promise<Figure[]> {
  if (process.platform !== 'linux')
    return [{ name: 'Backup', unit: 'MB', values: { Drover: 'not measured: the peak needs Linux' } }];
  const [sizes, taking, restoring]: Record<string, number>[] = [{}, {}, {}];

  for (const [size, rows] of Object.entries(SIZES)) {
    const drover = await stage.drover();
    await query(
      drover,
      `insert into events (type, actor_kind, actor_name, data)
        select 'ext.bench.row', 'system', 'bench', jsonb_build_object('text', repeat(md5(n::text), 32))
        from generate_series(1, ${rows}) n`,
    );
    sizes[size] =
      Number((await query(drover, "select pg_total_relation_size('events') as bytes"))[0].bytes) / MB;
    const { pid } = drover.serverJson();
    // Forgets the peak of starting.
    writeFileSync(`/proc/${pid}/clear_refs`, '5');
    const { name } = await drover.api.call('backups.create', {});
    taking[size] = peakMb(pid);

    const restored = new Drover();
    stage.defer(() => restored.dispose());
    restoring[size] = await restore(restored, join(drover.dataDir, 'backups', name));
    await ensurePostgres(dataPaths(restored.dataDir).postgres);
    const [{ count }] = await query(
      restored,
      "select count(*)::int from events where type = 'ext.bench.row'",
    );
    if (count !== rows) throw new Error(`${count} of ${rows} rows came back.`);
  }

  const figure = (name: string, values: Record<string, number>, atMost?: number): Figure => ({
    ...{ name, unit: 'MB', values },
    ratio: { value: values.large / values['a tenth'], of: '× a tenth', atMost },
  });
  return [
    figure('Backup: the database', sizes),
    figure("Backup: the server's peak memory", taking, 1.5),
    figure("Restore: the command's peak memory", restoring, 1.5),
  ];
}
