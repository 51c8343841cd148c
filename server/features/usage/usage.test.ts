// Sums over turns that are put in the database. providers/launch.test.ts sums those of a real chat.
import { randomUUID } from 'node:crypto';
import { beforeAll, expect, test } from 'vitest';
import { addUser, inDatabase, refusal, useDrover } from '@/e2e/support/suite';

const drover = useDrover();
const { call } = drover.api;
const MARCH = { from: '2026-03-01', to: '2026-03-31' };
const HOSTILE = '=HYPERLINK("http://example.com","a, b")';
const TOKENS = { input_tokens: 1000, output_tokens: 50, cache_read_tokens: 200, cache_write_tokens: 0 };
const NO_TOKENS = Object.fromEntries(Object.keys(TOKENS).map((name) => [name, null]));
let shop, blog;

const turn = ({ id }, started_at, cost_usd, more = {}) => ({
  ...{ id: randomUUID(), session_id: id, title: 'A turn', status: 'done', model: 'a/one', copied: false },
  ...{ started_at, cost_usd, duration_ms: 1500, ...TOKENS, ...more },
});
const store = (turns) => inDatabase(drover, (sql) => sql`insert into turns ${sql(turns)}`);
const summary = (more = {}) => call('usage.summary', { ...MARCH, ...more });
const costs = async (more) =>
  (await summary(more)).items.filter(({ turns }) => turns > 0).map(({ label, costUsd }) => [label, costUsd]);
async function csv(more) {
  const answer = await drover.api.open('usage.export', { ...MARCH, ...more });
  return Buffer.from(await answer.arrayBuffer())
    .toString()
    .split('\r\n');
}

beforeAll(async () => {
  const session = async (project, name, tags) =>
    drover.session('true', { workspaceId: (await drover.project(project)).mainWorkspaceId, name, tags });
  shop = await session('shop', HOSTILE, ['client:acme', 'Client: Bolt']);
  blog = await session('blog', 'Café', ['Client:ACME', 'urgent']);
  const notes = await session('notes', 'Untagged', []);
  await store([
    turn(shop, '2026-03-10T23:30:00Z', 0.1),
    // Summer time starts in Berlin on the 29th.
    turn(shop, '2026-03-28T22:30:00Z', 0.2),
    turn(blog, '2026-03-29T22:30:00Z', 1, { model: 'b/two' }),
    turn(blog, '2026-03-29T22:40:00Z', null, { model: 'b/two' }),
    turn(notes, '2026-03-15T12:00:00Z', null, { model: 'c/silent', ...NO_TOKENS }),
    // None of these counts.
    turn(shop, '2026-04-01T12:00:00Z', 50),
    turn(shop, '2026-03-15T12:00:00Z', 50, { copied: true }),
    turn(shop, '2026-03-15T12:00:00Z', null, { status: 'running', ...NO_TOKENS }),
  ]);
});

test('the total is exact, and says how many turns it knows nothing of', async () => {
  const { total, items } = await summary();
  expect(total).toEqual({
    ...{ turns: 5, inputTokens: 4000, outputTokens: 200, cacheReadTokens: 800, cacheWriteTokens: 0 },
    ...{ tokens: 5000, turnsWithoutTokens: 1, costUsd: 1.3, turnsWithoutCost: 2 },
  });
  expect(items).toHaveLength(31);
  expect(items[0]).toMatchObject({ key: '2026-03-01', turns: 0, costUsd: 0 });
  expect(items[14]).toMatchObject({ key: '2026-03-15', turns: 1, costUsd: null, tokens: null });
});

test.each([
  ['UTC', [10, 15, 28, 29]],
  ['Europe/Berlin', [11, 15, 28, 30]],
  ['Asia/Calcutta', [11, 15, 29, 30]],
  ['Pacific/Kiritimati', [11, 16, 29, 30]],
])('in %s the turns fall on the days %j', async (timeZone, days) => {
  expect((await costs({ timeZone })).map(([day]) => day)).toEqual(days.map((day) => `2026-03-${day}`));
});

test('groups come dearest first, with an unknown cost last and not as zero', async () => {
  expect(await costs({ groupBy: 'project' })).toEqual([
    ['blog', 1],
    ['shop', 0.3],
    ['notes', null],
  ]);
  expect(await costs({ groupBy: 'model' })).toEqual([
    ['b/two', 1],
    ['a/one', 0.3],
    ['c/silent', null],
  ]);
});

test('tags match in any case and spacing, and a session with two values counts once in the total', async () => {
  const byTag = { groupBy: 'tag', tagKey: 'CLIENT' };
  expect(await costs(byTag)).toEqual([
    ['ACME', 1.3],
    ['Bolt', 0.3],
    [null, null],
  ]);
  expect((await summary(byTag)).total.costUsd).toBe(1.3);
  expect(await call('usage.choices', {})).toEqual({
    models: ['a/one', 'b/two', 'c/silent'],
    tags: ['client:acme', 'client:bolt', 'urgent'],
    tagKeys: ['client'],
  });
});

test('filters narrow the sums, and a member sees only their own projects', async () => {
  const turnsWith = async (filter) => (await summary(filter)).total.turns;
  expect(await turnsWith({ projectId: shop.projectId })).toBe(2);
  expect(await turnsWith({ tag: 'client : acme' })).toBe(4);
  expect(await turnsWith({ sessionId: blog.id, model: 'a/one' })).toBe(0);
  expect(await turnsWith({ tag: "client:%' or '1" })).toBe(0);
  const { api } = await addUser(drover, 'ada', 'member');
  expect((await api.call('usage.summary', MARCH)).total.turns).toBe(0);
  expect((await api.call('usage.choices', {})).models).toEqual([]);
  expect(await (await api.open('usage.export', MARCH)).text()).not.toContain('shop');
});

test.each([
  [{ timeZone: 'Mars/Olympus' }, 'no time zone Mars/Olympus'],
  [{ from: '2026-04-01' }, 'after its end'],
  [{ from: '2001-01-01' }, '3660 days at most'],
  [{ to: '2026-02-30' }, 'must be a day'],
  [{ groupBy: 'tag' }, 'needs a tagKey'],
])('%j is refused', async (more, why) => {
  expect((await refusal(summary(more))).message).toContain(why);
  expect((await refusal(csv(more))).message).toContain(why);
});

test('a CSV has local times, names that are no formulas, and the word unknown', async () => {
  const lines = await csv({ timeZone: 'Europe/Berlin' });
  expect(lines).toHaveLength(7);
  expect(lines[0]).toMatch(/^\ufeff"Started \(Europe\/Berlin\)","Project","Session"/);
  expect(lines[1]).toContain(
    `2026-03-11 00:30:00,"shop","'=HYPERLINK(""http://example.com"",""a, b"")","client:acme, Client: Bolt",,"a/one","done",1.5,1000,50,200,0,0.1,`,
  );
  expect(lines[4]).toMatch(/"Café".*,200,0,"unknown",/);
  expect((await csv({ groupBy: 'model', separator: 'semicolon' })).slice(2)).toEqual([
    '"a/one";2;2000;100;400;0;0,3;0;0',
    '"c/silent";1;"unknown";"unknown";"unknown";"unknown";"unknown";1;1',
    '',
  ]);
});

test('an export longer than one batch has each turn once', async () => {
  const turns = Array.from({ length: 2001 }, () => turn(blog, '2025-06-01T12:00:00Z', 0.001));
  await store(turns);
  const lines = await csv({ from: '2025-06-01', to: '2025-06-01' });
  expect(lines.slice(1, -1).map((line) => line.slice(-37, -1))).toEqual(turns.map(({ id }) => id));
});
