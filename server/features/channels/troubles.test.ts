// What happens when a service, a chat or a server fails.
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { PASSPHRASE } from '@/e2e/support/backups';
import { Drover } from '@/e2e/support/drover';
import { SIDE_BY_SIDE, useMessengers } from '@/e2e/support/messengers';
import { WhatsApp } from '@/e2e/support/messengers/whatsapp';
import { Nodes } from '@/e2e/support/nodes';
import { inDatabase, refusal } from '@/e2e/support/suite';
import { until } from '@/e2e/support/until';
import { LIMITS } from '@/lib/limits';

const { drover, call, all, telegram, slack, whatsapp, newUser } = useMessengers();
const tests = ({ messages }) => messages.filter(({ text }) => text.includes('This is a test.'));
const titles = async (user) => (await user.inbox()).map(({ title }) => title);
const dealtWith = ({ id }) =>
  until('the desk', () =>
    inDatabase(drover, async (sql) => {
      const rows = await sql`select arrival from channel_incoming where sender_id = ${id}`;
      return rows.every(({ arrival }) => !arrival) && rows;
    }),
  );

describe('side by side', SIDE_BY_SIDE, () => {
  test.for(all)('$name: a 429 is waited out, and a lost answer is tried again', async (service) => {
    const user = await newUser();
    const person = await user.pair(service);
    let [refusedAtMs, againAtMs] = [0, 0];
    service.befall(person.chatId, () => ((refusedAtMs = Date.now()), service.tooFast(2)));
    service.befall(person.chatId, () => ((againAtMs = Date.now()), undefined));
    service.befall(person.chatId, () => ({ status: 502, bytes: Buffer.from('<html>Bad gateway') }));
    await user.call('channels.test', { name: service.name });
    await person.command('tasks');
    await person.gets('No task is open.');
    expect(tests(person)).toHaveLength(1);
    expect(againAtMs - refusedAtMs).toBeGreaterThanOrEqual(2000);
  });

  test('a blocked bot holds what waits, and another messenger says so', async ({ expect }) => {
    const user = await newUser();
    const [person, elsewhere] = [await user.pair(telegram), await user.pair(slack)];
    telegram.blocked.add(person.chatId);
    await user.call('channels.test', { name: 'telegram' });
    await elsewhere.gets(/Telegram cannot reach you[^]*blocked by the user/);
    telegram.blocked.delete(person.chatId);
    await person.say('/start');
    await person.gets('This is a test.');
    await expect.poll(() => titles(user)).toEqual([]);
  });

  test("outside WhatsApp's window a template knocks once, and what still matters follows a reply", async ({
    expect,
  }) => {
    const user = await newUser();
    const person = await user.pair(whatsapp);
    const { mainWorkspaceId: workspaceId } = await user.project();
    await inDatabase(
      drover,
      (sql) =>
        sql`update channel_accounts set heard_at = now() - interval '25 hours' where user_id = ${user.username}`,
    );
    for (const name of ['Stale', 'Fresh'])
      await user.call('sessions.create', { workspaceId, name, command: ['false'] });
    await person.gets('Template news in en');
    await expect.poll(() => titles(user)).toContain('WhatsApp cannot reach you');
    await user.call('inbox.dismiss', {
      ids: (await user.inbox()).filter(({ title }) => title === 'Stale').map(({ id }) => id),
    });
    await person.say('/tasks');
    await person.gets('No task is open.');
    await person.gets('Fresh');
    expect(person.messages.filter(({ text }) => /Template|Stale|cannot reach/.test(text))).toHaveLength(1);
  });

  test('a message that WhatsApp takes and then fails is kept', async ({ expect }) => {
    const user = await newUser();
    const person = await user.pair(whatsapp);
    whatsapp.heardAtMs.delete(person.id);
    await user.call('channels.test', { name: 'whatsapp' });
    await expect.poll(() => titles(user)).toEqual(['WhatsApp cannot reach you']);
    await person.say('/tasks');
    await person.gets('No task is open.');
    expect(tests(person)).toHaveLength(1);
  });

  test('a stranger who floods the bot gets one answer, and a right code still works', async () => {
    const person = telegram.newPerson();
    for (let count = 0; count < 50; count++) await person.say(`Let me in ${count}`);
    await (await newUser()).pair(telegram, person);
    expect(person.messages).toHaveLength(2);
    expect(await dealtWith(person)).toHaveLength(LIMITS.channelStrangerPerHour + 1);
  });

  test('a pairing ends from either side, with its code, and with its user', async () => {
    const [user, other] = [await newUser(), await newUser()];
    const person = await user.pair(telegram);
    const input = { name: 'telegram', userId: user.username } as const;
    expect(await refusal(other.call('channels.unpair', input))).toMatchObject({ code: 'forbidden' });
    await person.say('/unpair');
    await person.gets('no longer paired');
    await user.pair(telegram, person);
    await call('channels.unpair', input);

    const { command } = await user.call('channels.pair', { name: 'telegram' });
    await inDatabase(
      drover,
      (sql) => sql`update channel_codes set expires_at = now() where user_id = ${user.username}`,
    );
    await person.say(command);
    await person.gets('has run out');
    await user.pair(telegram, person);
    await call('users.delete', { id: user.username, confirm: user.username });
    await person.say('/sessions');
    await person.gets('This bot is private.');
  });
});

test('the long pause after lost answers ends when the person writes', async () => {
  const user = await newUser();
  const person = await user.pair(telegram);
  const json = { ok: false, error_code: 504, description: 'Gateway Timeout' };
  telegram.befall(person.chatId, () => ({ status: 504, json }));
  await user.call('channels.test', { name: 'telegram' });
  // As after many more such tries.
  await inDatabase(drover, (sql) =>
    until('the first try', async () => {
      const { count } = await sql`update channel_outgoing set attempts = 9, due_at_ms = due_at_ms + 900000
        where chat_id = ${person.chatId} and attempts = 1`;
      return count > 0;
    }),
  );
  await person.say('/tasks');
  await person.gets(/This is a test[^]*may be a repeat/);
  await person.gets('No task is open.');
});

test('Slack is taken up again after it ends the connection, with what was said meanwhile', async () => {
  const person = await (await newUser()).pair(slack);
  const [greeting] = person.messages;
  await expect.poll(() => slack.unacknowledged.size).toBe(0);
  slack.refresh();
  await person.command('tasks', { replyTo: greeting });
  expect((await person.gets('No task is open.')).threadId).toBe(greeting.id);

  slack.scopes = ['chat:write'];
  expect((await refusal(call('channels.slack', slack.setup()))).message).toContain('lacks im:history');
});

test('a task that was made just before a kill is not made again', async () => {
  const user = await newUser();
  const person = await user.pair(telegram);
  const project = await user.project();
  await call('queue.update', { paused: true });
  const tasks = async () => (await call('tasks.list', { projectId: project.id })).items;
  // The server can make the task, and cannot note that it has.
  await inDatabase(drover, (sql) =>
    sql.begin(async (tx) => {
      await tx`lock table channel_outgoing in share mode`;
      await person.say('/task Only once');
      await until('the task', async () => (await tasks()).length > 0);
      await drover.killServer();
    }),
  );
  await drover.serve();
  await person.gets('The task is queued.');
  expect(await tasks()).toHaveLength(1);
});

test('a revoked token is told of elsewhere and never shown, and a new one keeps the pairing', async () => {
  const user = await newUser();
  const [person, elsewhere] = [await user.pair(telegram), await user.pair(slack)];
  telegram.revoke();
  const { text } = await elsewhere.gets('Telegram is not working');
  expect(text).toContain('does not know this token');
  await expect.poll(async () => (await user.inbox())[0].body).toContain('Unauthorized: /bot***/getUpdates');
  expect(drover.output).toContain('Telegram does not know this token');
  expect(drover.output + JSON.stringify(await call('events.list', {}))).not.toMatch(/secret-part| error /);
  await user.call('channels.test', { name: 'telegram' });

  await call('channels.telegram', telegram.setup());
  await person.gets('This is a test.');
  await expect.poll(() => titles(user)).toEqual([]);
  telegram.token = '777:another-bot';
  expect((await call('channels.telegram', telegram.setup())).accounts).toEqual([]);
});

test('a paused copy of a backup leaves the bots to the original', async () => {
  const { name } = await call('backups.create', { passphrase: PASSPHRASE });
  const copy = new Drover({ firstStart: true });
  onTestFinished(() => copy.dispose());
  const file = join(drover.dataDir, 'backups', name);
  const { stdout, stderr } = await copy.cli(['restore', file, '--paused', '--passphrase', '-'], {
    input: PASSPHRASE,
  });
  expect(stdout + stderr).toMatch(/These messengers are disconnected: .*whatsapp/);
  await copy.serve();
  expect((await copy.api.call('channels.list', {})).items).toEqual([]);
});

test('with two nodes, a webhook may reach either, and the other carries on when the leader dies', async () => {
  const nodes = new Nodes();
  onTestFinished(() => nodes.dispose());
  const [leader, other] = [await nodes.add('one'), await nodes.add('two')];
  const service = await new WhatsApp(other).start();
  onTestFinished(() => service.close());
  await other.api.call('channels.whatsapp', service.setup());
  const person = service.newPerson();
  await person.say((await other.api.call('channels.pair', { name: 'whatsapp' })).command);
  await person.gets('You are paired');

  const { id } = await other.session('cat', { name: 'Far' });
  await person.say('/to Far hello', { file: { name: 'a.txt', bytes: Buffer.from('a') } });
  await other.sees(id, 'a.txt');
  await person.gets('Typed.');
  await person.say('/tasks');
  await person.gets('No task is open.');
  await leader.killServer();
  await person.say('/sessions');
  await person.gets(/Far.*(idle|working)/);
  expect(person.messages.filter(({ text }) => /You are paired|Typed/.test(text))).toHaveLength(2);
  expect(service.breaches).toEqual([]);
});
