// Snapshots of one Drover, restored into an empty data folder and imported into another Drover.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { ensurePostgres } from '@/db/embedded';
import {
  AWKWARD,
  contentsOf,
  filesIn,
  fill,
  fillTheRest,
  PASSPHRASE,
  SHOWS_TOKEN,
  textIn,
} from '@/e2e/support/backups';
import { Drover, PASSWORD } from '@/e2e/support/drover';
import { extensionsOf } from '@/e2e/support/extensions';
import { startReceiver } from '@/e2e/support/receiver';
import { apiWith, inDatabase, refusal, useDrover } from '@/e2e/support/suite';
import { until } from '@/e2e/support/until';
import { dataPaths } from '../../platform/config';
import { createSealer } from '../../platform/sealed';
import { loadSecret } from '../../platform/secrets';
import { readHeader } from './archive/read';
import { encodeArchive } from './archive/write';

const drover = useDrover();
// With a secret and an admin of its own.
const other = useDrover({ firstStart: true });
const { call } = drover.api;
const pathOf = ({ name }) => join(drover.dataDir, 'backups', name);
const secretOf = ({ dataDir }) => readFileSync(join(dataDir, 'secret'), 'utf8');
const upload = (bytes, to = other) => to.api.call('backups.upload', {}, { body: bytes });
const forged = async (about, blocks = []) =>
  Buffer.concat(await Array.fromAsync(encodeArchive(about, undefined, blocks)));

let made, plain, team;
beforeAll(async () => {
  made = await fill(drover);
  writeFileSync(join(drover.dataDir, 'agents.toml'), '# Ours\n');
  writeFileSync(join(drover.dataDir, 'sessions', made.session.id, 'setup-1.json'), 'sesame-setup');
  plain = await call('backups.create', {});
  team = await call('backups.create', { team: 'WEB', passphrase: PASSPHRASE });
});

describe('what goes in', () => {
  test('without a passphrase, no secret', async () => {
    const text = await textIn(pathOf(plain));
    const stored = await inDatabase(drover, (sql) =>
      sql`select password_hash from users union select code_hash from invitations union select id from logins
        union select value from variables union select sealed_key from providers union select secret from webhooks
        union select content from kit_items where kind = 'mcpServer'`.values(),
    );
    expect(stored.length).toBeGreaterThan(8);
    expect([...stored.flat(), secretOf(drover), 'sesame'].filter((secret) => text.includes(secret))).toEqual(
      [],
    );
    expect(text).toContain('private output');
  });

  test("a team's export has nothing of the others, nor the server's secret", async () => {
    const text = await textIn(pathOf(team), PASSPHRASE);
    expect(text).toContain('kept output');
    const foreign = [
      'private output',
      made.own.id,
      made.own.projectId,
      'providers',
      'agents.toml',
      secretOf(drover),
    ];
    expect(foreign.filter((part) => text.includes(part))).toEqual([]);
    expect(JSON.stringify(await call('events.list', {}))).not.toContain(PASSPHRASE);
  });

  test('the rows are those of one moment, while others are written', async () => {
    await inDatabase(drover, async (sql) => {
      let taking;
      // The snapshot waits here, while a table that it has yet to read gets a row.
      await sql.begin(async (tx) => {
        await tx`lock saved_addresses`;
        taking = call('backups.create', { asExport: true });
        await until('it to wait', async () => (await sql`select from pg_locks where not granted`).length > 0);
        await tx`insert into store_entries (project_id, key, value, updated_by)
          values (${made.own.projectId}, 'late', 'came too late', 'test')`;
      });
      expect(await textIn(pathOf(await taking))).not.toContain('came too late');
    });
  });
});

describe('importing', () => {
  const moves = () => ({ [drover.home]: other.home });
  const untouched = async () => {
    const { users, projects, sessions, teams } = await inDatabase(other, contentsOf);
    return { users, projects, sessions, teams, files: readdirSync(join(other.dataDir, 'sessions')) };
  };

  test('a dry run lists names and paths in conflict, and neither it nor the refused import changes anything', async () => {
    const before = await untouched();
    const { name } = await upload(readFileSync(pathOf(plain)));
    const { conflicts, notes } = await other.api.call('backups.import', { name, dryRun: true });
    expect(conflicts).toContainEqual(
      expect.objectContaining({ kind: 'name', what: 'users', examples: ['admin'] }),
    );
    expect(conflicts.find(({ kind }) => kind === 'path').examples).toContain(made.project.path);
    expect(notes.join('\n')).toMatch(/no password.*ada, admin/);
    for (const what of ['variable API_TOKEN of ada', 'provider local', 'MCP server tools', 'webhook 127'])
      expect(notes.find((note) => note.startsWith('Set these again'))).toContain(what);
    expect(await refusal(other.api.call('backups.import', { name, moves: moves() }))).toMatchObject({
      code: 'conflict',
      message: expect.stringContaining('same name: admin'),
    });
    expect(await untouched()).toEqual(before);
  });

  test('cut, newer and ill-made backups are refused, and change nothing', async () => {
    const before = await untouched();
    const about = await readHeader(pathOf(plain));
    expect((await refusal(upload(readFileSync(pathOf(plain)).subarray(0, -1)))).message).toContain(
      'cut short',
    );
    expect((await refusal(upload(await forged({ ...about, schema: about.schema + 1 })))).message).toContain(
      'newer',
    );
    const rows = (table, columns, text) => ({
      entry: { type: 'rows', table, columns },
      bytes: Buffer.from(text),
    });
    const eve = rows('users', ['id', 'username', 'password_hash', 'role'], 'eve\teve\t\tmember\n');
    const extension = [
      'name',
      'owner_id',
      'source',
      'copy',
      'allow_scripts',
      'enabled',
      'declarations',
      'heard_event_id',
    ];
    for (const [block, words] of [
      [{ entry: { type: 'file', path: 'sessions/../../out', mode: 0o600, changedMs: 0 } }, 'leads outside'],
      [rows('extensions', extension, '../..\teve\t{}\tcopy-1\tf\tf\t{}\t0\n'), 'path outside its folder'],
      [eve, 'rows do not fit'],
    ]) {
      const { name } = await upload(await forged(about, [eve, block]));
      expect((await refusal(other.api.call('backups.import', { name }))).message).toContain(words);
    }
    expect(await untouched()).toEqual(before);
  });

  test("a team arrives working, with its secrets under the other server's key, and paused", async () => {
    other.repository('shop');
    // As Notepad saves it.
    const file = other.write('passphrase.txt', Buffer.from(`\ufeff${PASSPHRASE}\r\n`, 'utf16le'));
    const flags = [
      '--passphrase',
      `@${file}`,
      '--move',
      `${drover.home}=${other.home}`,
      '--rename',
      'ada=ada2',
    ];
    const { stdout, stderr } = await other.cli(['import', pathOf(team), ...flags]);
    expect(stdout + stderr).toMatch(/^Imported.*users 1.*Paused.*1 unfinished task, 1 schedule, 1 webhook/s);

    const ada = apiWith(other, await other.logIn(PASSWORD, 'ada2'));
    const { id: projectId, mainWorkspaceId: workspaceId } = made.project;
    const lost = async () => (await ada.call('sessions.get', { id: made.session.id })).status === 'lost';
    await until('the session to be lost', lost);
    expect(await (await ada.open('sessions.log', { id: made.session.id })).text()).toContain('kept output');
    expect((await ada.call('store.get', { projectId, key: 'note' })).value).toBe(AWKWARD);
    expect(JSON.stringify(await ada.call('skills.readFile', { name: 'pdf', path: 'SKILL.md' }))).toContain(
      'Does pdf',
    );
    expect((await ada.call('shares.list', { projectId })).items).toHaveLength(1);
    expect((await ada.call('schedules.list', {})).items).toMatchObject([{ enabled: false }]);
    expect((await ada.call('keys.list', {})).items).toMatchObject([{ status: 'suspended' }]);

    const { id } = await ada.call('sessions.create', { workspaceId, command: ['sh', '-c', SHOWS_TOKEN] });
    await until('the variable', async () =>
      (await ada.call('sessions.screen', { id })).lines.includes('token=sesame-variable'),
    );
    const keys = await loadSecret(join(other.dataDir, 'secret'));
    const [[mcp], [hook]] = await inDatabase(other, async (sql) => [
      await sql`select content from kit_items where name = 'tools'`,
      await sql`select secret, enabled from webhooks`,
    ]);
    expect(createSealer(keys, 'mcp-servers').open(mcp.content, `${made.user.id} tools`)).toContain(
      'sesame-mcp',
    );
    expect(createSealer(keys, 'webhook secrets').open(hook.secret, made.webhook.id)).toBe(
      made.webhook.secret,
    );
    expect(hook.enabled).toBe(false);

    await ada.call('queue.update', { paused: false });
    await until('the task to land', () => existsSync(join(other.home, 'shop', 'tidy')));
  });

  test('a second import conflicts by id; keeping what is here adds only the rest, and sends no old events', async () => {
    const receiver = await startReceiver();
    onTestFinished(receiver.close);
    await other.api.call('webhooks.create', { url: receiver.url, include: 'provider.saved,backup.imported' });
    const whole = await call('backups.create', { passphrase: PASSPHRASE, asExport: true });
    const { name } = await upload(readFileSync(pathOf(whole)));
    const wish = { name, passphrase: PASSPHRASE, moves: moves(), renames: { admin: 'old-admin' } };
    const { conflicts } = await other.api.call('backups.import', { ...wish, dryRun: true });
    expect(conflicts).toContainEqual(
      expect.objectContaining({ kind: 'id', what: 'sessions', examples: ['long'] }),
    );

    const { rows, notes } = await other.api.call('backups.import', { ...wish, keepExisting: true });
    expect(rows).toMatchObject({ users: 1, projects: 1, sessions: 1, providers: 1, extensions: 1 });
    expect(notes.at(-1)).toMatch(/^Paused.*: 1 extension\.$/);
    expect(rows.shares).toBeUndefined();
    const created = await inDatabase(other, (sql) => sql`select from events where type = 'task.created'`);
    expect(created).toHaveLength(1);
    expect((await other.api.call('providers.list', {})).items).toMatchObject([
      { name: 'local', key: 'stored' },
    ]);
    expect(readFileSync(join(other.dataDir, 'agents.toml'), 'utf8')).toBe('# Ours\n');
    expect((await receiver.got(1)).map(({ event }) => event.type)).toEqual(['backup.imported']);
    await other.api.call('extensions.enable', { name: 'hello' });
    expect(await extensionsOf(other).run('hello', 'greet')).toBe('hello');
  });
});

describe('the schedule', () => {
  const listed = async (kind) =>
    (await other.api.call('backups.list', {})).items.filter((one) => one.kind === kind);
  const told = async () =>
    (await other.api.call('inbox.list', {})).items.find(({ url }) => url === '/admin/backups');

  test("a missing folder is told in the admins' inbox, until a snapshot works and prunes by age and count", async () => {
    const { call } = other.api;
    const folder = join(other.dir, 'disk');
    expect((await refusal(call('backups.updateSettings', { folder }))).code).toBe('folder_missing');
    mkdirSync(folder);
    await call('backups.updateSettings', { folder, keepCount: 3, keepDays: 10 });
    const about = await readHeader(join(folder, (await call('backups.create', {})).name));
    rmSync(folder, { recursive: true });
    await call('backups.updateSettings', { everyHours: 24 });
    expect((await until('an item in the inbox', told)).body).toContain(`${folder} is not there`);

    mkdirSync(folder);
    const old = { s2: 2, s3: 3, s4: 4, m1: 1, m11: 11, u99: 99, foreign: 99 };
    for (const [name, days] of Object.entries(old)) {
      const reason = { m: 'manual', u: 'upgrade' }[name[0]] ?? 'schedule';
      const createdAt = new Date(Date.now() - days * 86_400_000).toISOString();
      const origin = name === 'foreign' ? 'elsewhere' : about.origin;
      writeFileSync(
        join(folder, `${name}.drover-backup`),
        await forged({ ...about, reason, createdAt, origin }),
      );
    }
    await call('backups.updateSettings', { everyHours: 24 });
    await until('the item to go', async () => !(await told()));
    const [newest] = await listed('schedule');
    expect(
      readdirSync(folder)
        .filter((name) => name !== newest.name)
        .map((name) => name.split('.')[0]),
    ).toEqual(['foreign', 'm1', 's2', 's3', 'u99']);
    const { nextAt } = await call('backups.getSettings', {});
    expect(Date.parse(nextAt) - Date.parse(newest.createdAt)).toBe(86_400_000);

    const download = await other.api.open('backups.download', { name: newest.name });
    expect(Buffer.from(await download.arrayBuffer())).toEqual(readFileSync(join(folder, newest.name)));
    expect((await refusal(call('backups.download', { name: '../data/secret' }))).code).toBe('invalid_input');
    await call('backups.delete', { name: newest.name });
    expect(existsSync(join(folder, newest.name))).toBe(false);
  });
});

describe('restoring', () => {
  const restored = new Drover();
  afterAll(() => restored.dispose());

  test('a cut file, a wrong passphrase or a folder in use is refused, and nothing is made', async () => {
    const cut = restored.write('cut.drover-backup', readFileSync(pathOf(plain)).subarray(0, 2000));
    const tries = await Promise.all([
      restored.cli(['restore', cut]),
      restored.cli(['restore', pathOf(team), '--passphrase', '-'], { input: 'not the passphrase' }),
      other.cli(['restore', pathOf(plain)]),
    ]);
    expect(tries).toMatchObject([
      { code: 2, stderr: expect.stringContaining('cut short') },
      { code: 2, stderr: expect.stringContaining('does not open') },
      { code: 4, stderr: expect.stringContaining('is not empty') },
    ]);
    expect(existsSync(restored.dataDir)).toBe(false);
  });

  test('a restored data folder equals the original, table by table and file by file, and works', async () => {
    await inDatabase(drover, fillTheRest);
    await call('backups.updateSettings', { passphrase: PASSPHRASE });
    // Between two equal readings, so that nothing in the background has written meanwhile.
    const [original, snapshot] = await until('a quiet moment', async () => {
      const unread = (sql) => sql`select from events
        where type like 'backup.%' and id > (select event_id from event_cursors where reader = 'inbox')`;
      if ((await inDatabase(drover, unread)).length > 0) return false;
      const before = await inDatabase(drover, contentsOf);
      const taken = await call('backups.create', {});
      const after = await inDatabase(drover, contentsOf);
      const events = after.events.filter((row) => !row.includes(taken.name));
      return (
        isDeepStrictEqual(before, { ...after, events, event_cursors: before.event_cursors }) && [
          before,
          taken,
        ]
      );
    });
    expect(Object.keys(original).filter((table) => original[table].length === 0)).toEqual([]);

    const { stdout, stderr } = await restored.cli(['restore', pathOf(snapshot), '--passphrase', '-'], {
      input: PASSPHRASE,
    });
    expect(stdout + stderr).toMatch(/^Restored everything.*1 running session/s);
    await ensurePostgres(dataPaths(restored.dataDir).postgres);
    const nodes = original.nodes.map((row) => row.replace(/"(leads|online)": true/g, '"$1": false'));
    expect(await inDatabase(restored, contentsOf)).toEqual({ ...original, nodes });
    expect(readFileSync(join(restored.dataDir, 'folder-id'))).toEqual(
      readFileSync(join(drover.dataDir, 'folder-id')),
    );
    for (const area of ['skills', 'extensions/hello', join('sessions', made.own.id)])
      expect(filesIn(join(restored.dataDir, area))).toEqual(filesIn(join(drover.dataDir, area)));

    // The old login still holds.
    restored.token = drover.token;
    await restored.serve();
    await restored.becomes(made.session.id, { status: 'lost' });
    await restored.sees(made.session.id, 'kept output');
    const { id } = await restored.session(SHOWS_TOKEN, { workspaceId: made.project.mainWorkspaceId });
    await restored.sees(id, 'token=sesame-variable');
  });
});
