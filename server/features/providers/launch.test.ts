// Providers with the real pi, from no model onwards. The tests follow one another.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { Endpoint } from '@/e2e/support/endpoint';
import { Script, toolCall } from '@/e2e/support/script';
import { inDatabase, refusal, useDrover } from '@/e2e/support/suite';
import { until } from '@/e2e/support/until';

/** In every key here. */
const SECRET = 'Zq7vK2mXw9Rt';
/** pi would run the first, and fill in the second. */
const KEY = `!touch\${IFS}ran;$HOME$$${SECRET}`;
const ANTHROPIC_KEY = `sk-ant-$HOME-${SECRET}`;

const script = new Script();
const endpoint = new Endpoint();
const drover = useDrover({}, async () => endpoint.start((await script.start()).mock));
afterAll(() => (endpoint.stop(), script.mock.stop()));
const { call } = drover.api;

const models = [
  { id: 'small', prices: { input: 3, output: 15 } },
  { id: 'large', reasoning: true },
];
const save = (apiKey) =>
  call('providers.save', { name: 'office', baseUrl: `${endpoint.url}/v1`, models, apiKey });
const ask = (text) => call('sessions.prompt', { id, text, wait: true, timeoutSeconds: 50 });
const settled = () =>
  until('the turn to end', () => call('chats.get', { id }).then((chat) => !chat.busy && chat));
const messages = async () => (await call('chats.messages', { id })).items;
const SHOW_ALL = 'env; cat /proc/$PPID/environ /proc/$PPID/cmdline | tr "\\0" "\\n"';
let id;

test('a chat with no model says so, and a retry works once a provider is saved', async () => {
  expect(await call('providers.status', {})).toEqual({ ready: false });
  ({ id } = await drover.session(undefined, { kind: 'chat', agent: 'pi', skipPermissions: true }));
  const { turn } = await ask(script.on('Hello', 'Hello to you.'));
  expect(turn).toMatchObject({ status: 'failed', error: expect.stringContaining('pi has no model to use') });
  expect(await settled()).toMatchObject({ canRetry: true, offers: { models: [] } });

  endpoint.key = KEY;
  await save(KEY);
  expect(await call('providers.status', {})).toEqual({ ready: true });
  await call('chats.retry', { id });
  expect((await settled()).offers.model).toBe('office/small');
  expect((await messages()).map(({ text }) => text)).toEqual(['Hello', 'Hello to you.']);
  expect(endpoint.seen).toMatchObject([{ key: KEY, body: { model: 'small' } }]);
  expect(existsSync(join(drover.home, 'scratch', 'ran'))).toBe(false);
});

test("the agent's commands cannot see the key in their environment, nor in pi's", async () => {
  await ask(script.on('Look around', toolCall('bash', { command: SHOW_ALL }), 'Seen.'));
  const { text } = (await messages()).find(({ role }) => role === 'tool');
  expect(text).toContain(`DROVER_SESSION_ID=${id}`);
  expect(text).not.toContain(SECRET);
});

test('a provider that quotes the key in its refusal does not put it in the chat', async () => {
  endpoint.key = 'another';
  const { turn } = await ask('Are you there');
  endpoint.key = KEY;
  expect(turn.error).toContain('Unknown key [key] was given.');
});

test('pi in a terminal gets the providers and the defaults, and no key in its environment', async () => {
  await call('providers.setDefaults', { model: 'office/large', thinking: 'high' });
  const prompt = script.on(
    'In a terminal',
    toolCall('bash', { command: `(${SHOW_ALL}) > seen` }),
    'All written.',
  );
  const session = await drover.session(undefined, { agent: 'pi', prompt });
  await drover.sees(session.id, 'All written.');
  expect(endpoint.seen.at(-1)).toMatchObject({
    key: KEY,
    body: { model: 'large', reasoning_effort: 'high' },
  });
  const seen = readFileSync(join(drover.home, 'scratch', 'seen'), 'utf8');
  expect(seen).toContain(`DROVER_SESSION_ID=${session.id}`);
  expect(seen).not.toContain(SECRET);
});

test('a chat that has chosen no model follows the default, and without prices its cost is unknown', async () => {
  await ask('And now');
  expect(endpoint.seen.at(-1).body).toMatchObject({ model: 'large', reasoning_effort: 'high' });
  expect((await call('usage.summary', { groupBy: 'model' })).items.slice(0, 2)).toMatchObject([
    { key: 'office/small', inputTokens: 3000, outputTokens: 150, costUsd: 0.01125 },
    { key: 'office/large', tokens: 1050, costUsd: null, turnsWithoutCost: 1 },
  ]);
});

test("a key for a provider that pi knows brings its models, beside pi's own login, which is left as it is", async () => {
  const login = JSON.stringify({ groq: { type: 'api_key', key: `gsk_${SECRET}` } });
  const file = drover.write('.pi/agent/auth.json', login, 0o600);
  await call('providers.save', { name: 'Anthropic', baseUrl: `${endpoint.url}/v1`, apiKey: ANTHROPIC_KEY });
  const { items, logins } = await call('providers.models', {});
  expect(logins).toMatchObject([{ name: 'groq', source: "pi's auth.json", wins: true }]);
  expect(new Set(items.map(({ provider }) => provider))).toEqual(new Set(['office', 'anthropic', 'groq']));
  expect(await refusal(call('providers.setDefaults', { model: 'anthropic/none' }))).toMatchObject({
    message: 'pi has no model anthropic/none.',
  });

  endpoint.key = ANTHROPIC_KEY;
  const model = items.find(({ provider }) => provider === 'anthropic').id;
  await call('chats.update', { id, model });
  expect((await ask('Once more')).turn).toMatchObject({ status: 'done', model });
  expect(endpoint.seen.at(-1)).toMatchObject({
    key: ANTHROPIC_KEY,
    path: expect.stringMatching(/^\/v1\/messages/),
  });
  expect((await settled()).offers.models.some((one) => one.id.startsWith('groq/'))).toBe(true);
  expect(readFileSync(file, 'utf8')).toBe(login);
});

test('a chat whose provider is deleted names the model that is gone', async () => {
  await call('chats.update', { id, model: 'office/small' });
  await call('providers.delete', { name: 'office' });
  const before = endpoint.seen.length;
  const { turn } = await ask('Still there');
  expect(turn).toMatchObject({ status: 'failed', error: expect.stringContaining('office/small') });
  expect(endpoint.seen).toHaveLength(before);
});

test('no key is in any answer, event, table, log or other file of the data folder', async () => {
  const paths = ['/providers', '/models', '/events?limit=500', '/inbox', '/sessions', '/usage/export'];
  const ofChat = ['messages', 'turns', 'export'].map((part) => `/sessions/${id}/${part}`);
  const places = { output: drover.output };
  for (const path of [...paths, ...ofChat]) {
    const answer = await drover.fetch(path);
    expect(answer.status, path).toBe(200);
    places[path] = await answer.text();
  }
  await inDatabase(drover, async (sql) => {
    for (const { tablename } of await sql`select tablename from pg_tables where schemaname = 'public'`)
      places[tablename] = JSON.stringify(await sql`select * from ${sql(tablename)}`);
  });
  for (const entry of readdirSync(drover.dataDir, { recursive: true, withFileTypes: true })) {
    const path = join(entry.parentPath, entry.name).slice(drover.dataDir.length);
    // pi's own record of a chat has a provider's refusal word for word.
    if (entry.isFile() && !/^\/postgres\/|\/pi\//.test(path))
      places[path] = readFileSync(drover.dataDir + path, 'latin1');
  }
  expect(places.providers).toContain('sealed_key');
  expect(places[`/sessions/${id}/chat.jsonl`]).toContain('Hello to you.');
  expect(Object.keys(places).filter((place) => places[place].includes(SECRET))).toEqual([]);
});
