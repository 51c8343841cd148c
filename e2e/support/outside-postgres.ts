// A Postgres that Drover does not manage: on a loopback port, with a password.
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { type AddressInfo, connect, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { writeFile } from 'node:fs/promises';
import postgres from 'postgres';
import { ensurePostgres, stopPostgres } from '../../db/embedded';

export function outsidePostgres() {
  const dir = mkdtempSync(join(tmpdir(), 'postgres-'));
  const paths = { dir: join(dir, 'data'), socketDir: dir, log: join(dir, 'log') };
  // Holding the port through an outage keeps anything else from taking it.
  const port = createServer((client) => {
    const server = connect(join(dir, '.s.PGSQL.5432'));
    for (const end of [client, server]) end.on('error', () => (client.destroy(), server.destroy()));
    client.pipe(server).pipe(client);
  });

  return {
    /** Gives its URL. */
    async start() {
      await ensurePostgres(paths);
      if (!port.listening) {
        const sql = postgres({ host: dir, username: 'drover', database: 'postgres' });
        await sql`create user app password 'sesame'`;
        await sql`create database app owner app`;
        await writeFile(join(paths.dir, 'pg_hba.conf'), 'local all all scram-sha-256\n');
        await sql.end();
        await stopPostgres(paths);
        await ensurePostgres(paths);
        await once(port.listen(0, '127.0.0.1'), 'listening');
      }
      return `postgres://app:sesame@127.0.0.1:${(port.address() as AddressInfo).port}/app`;
    },
    stop: () => stopPostgres(paths),
    async dispose() {
      port.close();
      await stopPostgres(paths);
      rmSync(dir, { recursive: true, force: true });
    },
  };
}
