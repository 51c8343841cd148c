import { once } from 'node:events';
import { get, type IncomingMessage } from 'node:http';
import { createInterface } from 'node:readline';
import { expect, onTestFinished, test } from 'vitest';
import { inDatabase, useDrover } from '@/e2e/support/suite';
import { until } from '@/e2e/support/until';
import { openSocket } from '@/e2e/support/viewer';

const drover = useDrover();
const { call } = drover.api;

/** Nothing is read from it until `take` is called. */
async function subscribe(include, lastId?) {
  const headers = { authorization: `Bearer ${drover.token}`, ...(lastId && { 'last-event-id': lastId }) };
  const request = get(`${drover.url}/api/v1/events/stream?include=${include}`, { headers });
  onTestFinished(() => void request.destroy());
  const [response] = (await once(request, 'response')) as [IncomingMessage];
  let lines;
  return async function take(count) {
    lines ??= createInterface({ input: response })
      .on('error', () => undefined)
      [Symbol.asyncIterator]();
    const events = [];
    while (events.length < count) {
      const { value } = await lines.next();
      if (value.startsWith('data: ')) events.push(JSON.parse(value.slice(6)));
    }
    return events;
  };
}

test('a transaction that is slow to commit is not overtaken, so a reader who resumes misses nothing', async () => {
  const [slow, quick] = [await drover.project('slow'), await drover.project('quick')];
  const take = await subscribe('project.renamed');
  await inDatabase(drover, async (sql) => {
    // Holds the first transaction after its event has an id.
    await sql`create function hold() returns trigger language plpgsql as $$ begin perform pg_advisory_xact_lock(8888); return null; end $$`;
    await sql`create trigger hold after insert on events for each row when (new.data->>'name' = 'held') execute function hold()`;
    const waiting = async () => (await sql`select from pg_locks where not granted`).length;
    const renames = [];
    await sql.begin(async (tx) => {
      await tx`select pg_advisory_xact_lock(8888)`;
      renames.push(call('projects.rename', { id: slow.id, name: 'held' }));
      await until('the first to wait', waiting);
      let isDone = false;
      renames.push(call('projects.rename', { id: quick.id, name: 'behind' }).then(() => (isDone = true)));
      await until('the second to wait or end', async () => isDone || (await waiting()) === 2);
      // What a reader would resume after, had the second got past.
      expect((await call('events.list', { include: 'project.renamed' })).items).toEqual([]);
    });
    await Promise.all(renames);
  });
  const [first, second] = await take(2);
  expect([first.data.name, second.data.name]).toEqual(['held', 'behind']);
  expect(await (await subscribe('project.renamed', first.id))(1)).toEqual([second]);
});

test('an id that is ahead of every event, as after a restore, starts from now', async () => {
  const take = await subscribe('project.created', 999_999_999);
  await drover.project('after');
  expect((await take(1))[0].data.name).toBe('after');
});

test('what a stalled stream has not read stays in the table, and not in the server', async () => {
  const [stalled, reading] = [await subscribe('bulk'), await subscribe('bulk')];
  const count = 2000;
  await inDatabase(
    drover,
    (sql) => sql`insert into events (type, actor_kind, actor_name, data)
      select 'bulk', 'system', 'before', jsonb_build_object('n', n, 'text', repeat('x', 20000)) from generate_series(1, ${count}) n`,
  );
  await drover.project('wakes the streams');
  await reading(count);
  // The server has had the time to fetch them all. Whatever it did not fetch shows this change.
  await inDatabase(drover, (sql) => sql`update events set actor_name = 'after' where type = 'bulk'`);
  const events = await stalled(count);
  expect(events.map(({ data }) => data.n)).toEqual(Array.from({ length: count }, (_, at) => at + 1));
  expect(events.filter(({ actor }) => actor.name === 'before').length).toBeLessThan(count / 2);
});

test('a socket that falls far behind is dropped, and one that keeps up is not', async () => {
  const { id } = await drover.project('noisy');
  const [stalled, reading] = await Promise.all(
    [0, 1].map(async () => {
      const socket = await openSocket(drover.url, { auth: { token: drover.token } });
      onTestFinished(() => void socket.close());
      const reader = { socket, events: 0 };
      socket.on('event', ({ type }) => (reader.events += Number(type === 'project.renamed')));
      return reader;
    }),
  );
  stalled.socket.io.engine.transport.ws.pause();
  // Makes each event large, so that a few are far more than the system's own buffers take.
  await inDatabase(drover, async (sql) => {
    await sql`create function pad() returns trigger language plpgsql as $$ begin new.data = jsonb_build_object('text', repeat('x', 1000000)); return new; end $$`;
    await sql`create trigger pad before insert on events for each row execute function pad()`;
  });
  const count = 40;
  for (let sent = 1; sent <= count; sent++) {
    const arrived = new Promise((resolve) => reading.socket.once('event', resolve));
    await Promise.all([call('projects.rename', { id, name: `name ${sent}` }), arrived]);
  }
  stalled.socket.io.engine.transport.ws.resume();
  await until('the stalled one to end', () => stalled.socket.disconnected || stalled.events === count);
  expect(stalled.events).toBeLessThan(count);
  expect([reading.events, reading.socket.connected]).toEqual([count, true]);
});
