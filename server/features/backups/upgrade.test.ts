// Backups across releases, on an outside database.
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import postgres from 'postgres';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { migrateDatabase } from '@/db/connection';
import { AWKWARD, PASSPHRASE } from '@/e2e/support/backups';
import { CHECKOUT, Drover } from '@/e2e/support/drover';
import { outsidePostgres } from '@/e2e/support/outside-postgres';

const FIXTURES = join(CHECKOUT, 'e2e/fixtures/backups');
const fixtures = (ending) => readdirSync(FIXTURES).filter((name) => name.endsWith(`${ending}.drover-backup`));
const outside = outsidePostgres();
const drover = new Drover({ password: null });
let url, sql;

beforeAll(async () => {
  url = await outside.start();
  sql = postgres(url, { onnotice: () => undefined });
  drover.env.DROVER_DATABASE_URL = url;
});
afterAll(async () => {
  await sql.end();
  await drover.dispose();
  await outside.dispose();
});

test('an upgrade waits for its snapshot, which opens through the migrations, as do earlier exports', async () => {
  const older = join(drover.dir, 'migrations');
  cpSync(join(CHECKOUT, 'db/migrations'), older, { recursive: true });
  const journal = JSON.parse(readFileSync(join(older, 'meta/_journal.json'), 'utf8'));
  // From before there were teams.
  writeFileSync(join(older, 'meta/_journal.json'), JSON.stringify({ entries: journal.entries.slice(0, 9) }));
  await migrateDatabase({ url }, older, () =>
    Promise.reject(new Error('An empty database needs no snapshot')),
  );
  await sql`insert into users (id, username, password_hash, role) values ('old', 'old', 'its hash', 'admin')`;

  const folder = join(drover.dir, 'disk');
  mkdirSync(drover.dataDir, { mode: 0o700 });
  writeFileSync(join(drover.dataDir, 'backups.json'), `\ufeff${JSON.stringify({ folder })}\r\n`);
  await expect(drover.serve()).rejects.toThrow(/not upgraded.*disk is not there.*--upgrade-backup off/s);
  expect(await sql`select from pg_tables where tablename = 'teams'`).toHaveLength(0);

  mkdirSync(folder);
  await drover.serve();
  drover.token = readFileSync(join(drover.dataDir, 'cli-token'), 'utf8');
  const { call } = drover.api;
  const { items } = await call('backups.list', {});
  expect(items).toMatchObject([{ kind: 'upgrade', secrets: 'dataFolder' }]);
  await sql`insert into users (id, username, password_hash, role) values ('new', 'new', '', 'admin')`;
  await sql`delete from users where id = 'old'`;
  await call('backups.import', { name: items[0].name });
  expect(await sql`select password_hash, disabled from users where id = 'old'`).toEqual([
    { password_hash: 'its hash', disabled: false },
  ]);

  expect(fixtures('plain')).not.toEqual([]);
  for (const fixture of fixtures('plain')) {
    const { name } = await call('backups.upload', {}, { body: readFileSync(join(FIXTURES, fixture)) });
    const { rows } = await call('backups.import', { name, dryRun: true });
    expect(rows).toMatchObject({ teams: 1, users: 1, projects: 1, sessions: 1, tasks: 1, kit_items: 2 });
  }
  await drover.killServer('SIGTERM');
});

test('an older Drover refuses a newer database', async () => {
  await expect(migrateDatabase({ url }, join(drover.dir, 'migrations'))).rejects.toThrow('a newer Drover');
});

test.each(fixtures('secrets'))('%s restores, but only into an empty database', async (fixture) => {
  const dataDir = join(drover.dir, fixture);
  const restore = () =>
    drover.cli(['restore', join(FIXTURES, fixture), '--data-dir', dataDir, '--passphrase', '-', '--paused'], {
      input: PASSPHRASE,
    });
  expect((await restore()).stderr).toContain('The database is not empty');
  expect(existsSync(dataDir)).toBe(false);

  await sql.unsafe('drop schema if exists public, drizzle, pgboss cascade; create schema public');
  // As a killed restore leaves it.
  mkdirSync(join(dataDir, '.drover-restoring', 'sessions'), { recursive: true });
  const { stdout, stderr } = await restore();
  expect(stdout + stderr).toMatch(/^Restored everything.*Put these back.*\/shop/s);
  expect(await sql`select value from store_entries`).toEqual([{ value: AWKWARD }]);
  expect(await sql`select enabled from webhooks`).toEqual([{ enabled: false }]);
  const [{ id }] = await sql`select id from sessions where name = 'long'`;
  expect(readFileSync(join(dataDir, 'sessions', id, 'output-0.log'), 'utf8')).toContain('kept output');
  await migrateDatabase({ url }, join(CHECKOUT, 'db/migrations'), () =>
    Promise.reject(new Error('Not up to date')),
  );
});
