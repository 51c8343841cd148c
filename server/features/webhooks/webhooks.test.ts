import { Webhook } from 'standardwebhooks';
import { expect, onTestFinished, test } from 'vitest';
import { startReceiver } from '@/e2e/support/receiver';
import { addUser, apiWith, inDatabase, refusal, useDrover } from '@/e2e/support/suite';
import { until } from '@/e2e/support/until';
import { LIMITS } from '@/lib/limits';

const drover = useDrover();
const { call } = drover.api;
const answering =
  (status, headers = {}, body = '') =>
  (response) =>
    response.writeHead(status, headers).end(body);

let projects = 0;
/** A webhook for the renaming of a new project. */
async function setUp(answer?, fields = {}) {
  const receiver = await startReceiver(answer);
  const { id: projectId } = await drover.project(`project-${++projects}`);
  const { id, secret } = await call('webhooks.create', { url: receiver.url, projectId, ...fields });
  onTestFinished(() => call('webhooks.delete', { id }).then(receiver.close));
  const get = async () => (await call('webhooks.list', {})).items.find((hook) => hook.id === id);
  const deliveries = async () => (await call('webhooks.deliveries', { id })).items;
  return {
    ...{ id, secret, projectId, receiver, get, deliveries },
    rename: (name) => call('projects.rename', { id: projectId, name }),
    names: () => receiver.requests.map(({ event }) => event.data.name),
    becomes: (status) =>
      until(`the status ${status}`, () => get().then((hook) => hook.status === status && hook)),
    /** Does not sit out the pause. */
    retry: async () => call('webhooks.redeliver', { id, deliveryId: (await deliveries())[0].id }),
  };
}

test('posts events in order, signed so that the official library accepts them, also across a new secret', async () => {
  const { id, secret, receiver, rename, names, deliveries } = await setUp(undefined, {
    exclude: 'project.trust_*',
  });
  await drover.project('another');
  for (const name of ['one', 'zwei „ü“ 🐑', 'three']) await rename(name);
  const [first, second] = await receiver.got(3);
  expect(names()).toEqual(['one', 'zwei „ü“ 🐑', 'three']);
  expect(new Webhook(secret).verify(second.body, second.headers)).toMatchObject({
    type: 'project.renamed',
    actor: { name: 'admin' },
    timestamp: second.event.createdAt,
  });
  await expect
    .poll(deliveries)
    .toMatchObject(Array(3).fill({ status: 'delivered', httpStatus: 200, attempts: 1 }));

  const { secret: next } = await call('webhooks.rotate', { id });
  expect(() => new Webhook(next).verify(first.body, first.headers)).toThrow();
  const again = await call('webhooks.redeliver', { id, deliveryId: first.headers['webhook-id'] });
  expect(again).toMatchObject({ status: 'delivered', attempts: 2 });
  for (const key of [secret, next])
    expect(new Webhook(key).verify(receiver.requests[3].body, receiver.requests[3].headers)).toEqual(
      first.event,
    );

  await inDatabase(drover, (sql) => sql`update webhooks set old_secret_until = now() - interval '1 second'`);
  expect(await call('webhooks.test', { id })).toMatchObject({ type: 'webhook.test', status: 'delivered' });
  const { body, headers } = receiver.requests[4];
  expect(new Webhook(next).verify(body, headers).type).toBe('webhook.test');
  expect(() => new Webhook(secret).verify(body, headers)).toThrow();

  const stored = await inDatabase(drover, async (sql) => [
    await sql`table webhooks`,
    await sql`table events`,
  ]);
  for (const key of [secret, next])
    expect(JSON.stringify([stored, await call('webhooks.list', {})])).not.toContain(key.slice(6));
});

test('tries again by itself, with the same id, while a receiver that hangs holds up no other', async () => {
  const hanging = await setUp(() => undefined);
  await hanging.rename('never answered');
  await hanging.receiver.got(1);

  const { receiver, rename, names, becomes, deliveries } = await setUp(answering(503, {}, 'Back\nsoon'));
  await rename('first');
  await rename('second');
  expect((await becomes('retrying')).problem).toBe('It answered 503 Service Unavailable: Back soon');
  receiver.answer = answering(204);
  await expect
    .poll(deliveries)
    .toMatchObject([{ status: 'delivered', attempts: 1 }, { status: 'delivered' }]);
  expect(names().slice(-3)).toEqual(['first', 'first', 'second']);
  expect(new Set(receiver.requests.map(({ headers }) => headers['webhook-id'])).size).toBe(2);

  // A new address does not wait for the old one's answer.
  await call('webhooks.update', { id: hanging.id, url: receiver.url });
  await expect.poll(hanging.deliveries).toMatchObject([{ status: 'delivered', attempts: 1 }]);
});

test('one that keeps failing is in the inbox until it works, and that is sent to no webhook', async () => {
  const everything = await setUp(undefined, { projectId: null });
  const failing = await setUp(
    answering(307, { location: everything.receiver.url + '/moved', 'retry-after': '600' }),
  );
  const inbox = async () => (await call('inbox.list', {})).items;
  await failing.rename('held');
  const { nextAttemptAt } = await failing.becomes('retrying');
  expect(Date.parse(nextAttemptAt) - Date.now()).toBeGreaterThan(400_000);
  for (let attempt = 2; attempt <= 5; attempt++) await failing.retry();
  expect(await failing.get()).toMatchObject({ status: 'failing', last: { attempts: 5, httpStatus: 307 } });
  await expect
    .poll(inbox)
    .toMatchObject([{ kind: 'failed', body: expect.stringContaining('follows no redirect') }]);

  failing.receiver.answer = answering(200);
  await call('webhooks.test', { id: failing.id });
  await failing.becomes('ok');
  await expect.poll(inbox).toEqual([]);

  await everything.rename('last');
  await until('the last event', () => everything.names().includes('last'));
  const seen = everything.receiver.requests.map(({ path, event }) => `${path} ${event.type}`);
  expect(seen).toContain('/hook webhook.tested');
  expect(seen.filter((line) => /moved|failing|recovered/.test(line))).toEqual([]);
});

test('gives up an event that is refused, and pauses for a receiver that is gone', async () => {
  const statuses = { bad: 422, good: 200, gone: 410 };
  const hook = await setUp((response, { data }) =>
    answering(statuses[data.name], { 'retry-after': '600' })(response),
  );
  for (const name of Object.keys(statuses)) await hook.rename(name);
  await hook.becomes('retrying');
  await hook.retry();
  expect(await hook.retry()).toMatchObject({ status: 'failed', attempts: 3 });
  expect((await hook.becomes('paused')).problem).toContain('410 Gone');
  statuses.gone = 200;
  await call('webhooks.update', { id: hook.id, enabled: true });
  await hook.receiver.got(6);
  expect(hook.names()).toEqual(['bad', 'bad', 'bad', 'good', 'gone', 'gone']);
});

test('keeps events through a pause, and new filters reach back to none', async () => {
  const { id, projectId, receiver, rename } = await setUp(undefined, { include: 'git.*' });
  await rename('passed by');
  await expect(call('webhooks.update', { id, include: 'ext.a.b, session.exit' })).rejects.toThrow(
    'nearest is session.exited',
  );
  await call('webhooks.update', { id, include: 'project.*', enabled: false });
  await rename('while paused');
  await call('webhooks.test', { id });
  await call('webhooks.update', { id, enabled: true, projectId });
  const requests = await receiver.got(2);
  expect(requests.map(({ event }) => event.type)).toEqual(['webhook.test', 'project.renamed']);
  expect(requests[1].event.data.name).toBe('while paused');
});

test('is for its owner alone, and not for viewers or sessions', async () => {
  const { id, projectId, rename } = await setUp();
  const receiver = await startReceiver();
  onTestFinished(receiver.close);
  const { url } = receiver;
  const member = (await addUser(drover, 'member', 'member')).api;
  expect((await refusal(member.call('webhooks.create', { url, projectId }))).code).toBe('not_found');
  for (const action of ['update', 'delete', 'rotate', 'test', 'deliveries'])
    expect((await refusal(member.call(`webhooks.${action}`, { id }))).code).toBe('not_found');
  await member.call('webhooks.create', { url, include: 'project.*' });
  await rename('private');
  await member.call('projects.create', { path: drover.repository('theirs') });
  expect((await receiver.got(1))[0].event.data.name).toBe('theirs');

  const session = await drover.session('echo "$DROVER_TOKEN."; sleep 600', { cols: 200 });
  const token = (await drover.sees(session.id, /\.$/)).slice(0, -1);
  for (const api of [apiWith(drover, token), (await addUser(drover, 'viewer', 'viewer')).api])
    for (const action of ['create', 'list'])
      expect((await refusal(api.call(`webhooks.${action}`, { url }))).code).toBe('forbidden');

  expect((await refusal(member.call('webhooks.create', { url: 'example.com/hook' }))).message).toContain(
    'https://',
  );
  const more = Array.from({ length: LIMITS.webhooks }, () =>
    member.call('webhooks.create', { url, enabled: false }),
  );
  const refused = (await Promise.allSettled(more)).flatMap(({ reason }) => reason?.code ?? []);
  expect(refused).toEqual(['limit_reached']);
});

test('names why nothing answered, and keeps only the latest deliveries', async () => {
  const { id, receiver, deliveries } = await setUp();
  await inDatabase(
    drover,
    (sql) => sql`insert into webhook_deliveries (id, webhook_id, type, body, status, attempts, duration_ms)
      select n, ${id}, 'old', '{}', 'delivered', 1, 1 from generate_series(1, 300) n`,
  );
  receiver.close();
  const sent = await call('webhooks.test', { id });
  expect(sent).toMatchObject({
    status: 'failed',
    httpStatus: null,
    problem: expect.stringContaining('Nothing is listening'),
  });
  expect((await deliveries())[0]).toEqual(sent);
  expect((await call('webhooks.deliveries', { id, limit: 500 })).items).toHaveLength(
    LIMITS.webhookDeliveries,
  );
});

test('loses nothing when the server is killed in the middle of a delivery', async () => {
  const { receiver, rename, names } = await setUp(() => undefined);
  await rename('under way');
  await rename('waiting');
  await receiver.got(1);
  await drover.killServer();
  receiver.answer = answering(200);
  await drover.serve();
  const [cut, repeated] = await receiver.got(3);
  expect(names()).toEqual(['under way', 'under way', 'waiting']);
  expect(repeated.headers['webhook-id']).toBe(cut.headers['webhook-id']);
});
