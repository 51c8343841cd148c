import { PgBoss } from 'pg-boss';
import { expect, test } from 'vitest';
import { inDatabase, refusal, useDrover } from '@/e2e/support/suite';
import { latch, taskProject } from '@/e2e/support/tasks';
import { until } from '@/e2e/support/until';
import { nextRuns } from './times';

const drover = useDrover();
const { call } = drover.api;
const tasksOf = async ({ id }) => (await call('tasks.list', { scheduleId: id })).items;

test('a schedule makes one task at a time', async () => {
  const shop = await taskProject(drover);
  const held = latch(drover);
  const fields = { title: 'Back up', cron: '* * * * * *', command: held.wait };
  const schedule = await call('schedules.create', { projectId: shop.id, ...fields });
  const skipped = await until(
    'a skipped time',
    async () => (await call('schedules.list', {})).items[0].skipped,
  );
  expect(skipped.reason).toMatch(/^Its last task is still/);
  expect((await refusal(call('schedules.run', { id: schedule.id }))).code).toBe('conflict');
  const [first, ...others] = await tasksOf(schedule);
  expect(others).toEqual([]);

  held.open();
  await shop.becomes(first, 'done');
  await until('the next run', async () => (await tasksOf(schedule)).length > 1);
  expect((await call('schedules.update', { id: schedule.id, ...fields, enabled: false })).nextRuns).toEqual(
    [],
  );
  expect(
    await inDatabase(drover, (sql) => sql`select from pgboss.job where name = 'schedules'`),
  ).toHaveLength(0);
});

test('times that were missed give one run, or none', async () => {
  const shop = await taskProject(drover);
  // Each hour, at a minute that is not near.
  const fields = {
    projectId: shop.id,
    cron: `${(new Date().getUTCMinutes() + 30) % 60} * * * *`,
    command: 'true',
  };
  const skip = await call('schedules.create', { ...fields, title: 'Skip', missed: 'skip' });
  const once = await call('schedules.create', { ...fields, title: 'Once' });
  await drover.killServer();
  await inDatabase(
    drover,
    (sql) =>
      sql`update pgboss.job set start_after = start_after - interval '5 hours' where name = 'schedules'`,
  );
  await drover.serve();
  await shop.becomes(await until('the run', async () => (await tasksOf(once))[0]), 'done');
  expect([(await tasksOf(once)).length, (await tasksOf(skip)).length]).toEqual([1, 0]);
  expect((await call('schedules.list', {})).items[1]).toMatchObject({
    id: skip.id,
    skipped: { reason: 'The server was not running.' },
  });
});

test('a mistake is named', async () => {
  for (const [when, words] of [
    [{ cron: '0 9' }, 'has 2 fields'],
    [{ cron: '61 * * * *' }, '61'],
    [{ cron: '0 0 30 2 *' }, 'cannot be used'],
    [{ cron: '@daily', timeZone: 'Europe/Berlim' }, 'no time zone Europe/Berlim'],
  ] as const)
    expect((await refusal(call('schedules.preview', when))).message).toContain(words);
  const { nextRuns: runs } = await call('schedules.preview', { cron: '0 9 * * MON', timeZone: 'asia/tokyo' });
  expect(runs.map((run) => `${new Date(run).getUTCDay()} ${run.slice(11, 16)}`)).toEqual(
    Array(5).fill('1 00:00'),
  );
});

test('when the clocks change, a daily time comes once', () => {
  const from = (day) =>
    nextRuns(new PgBoss('unused'), { cron: '30 2 * * *', timeZone: 'Europe/Berlin' }, new Date(day)).slice(
      0,
      3,
    );
  expect(from('2027-10-30')).toEqual([
    '2027-10-30T00:30:00.000Z',
    '2027-10-31T00:30:00.000Z',
    '2027-11-01T01:30:00.000Z',
  ]);
  expect(from('2027-03-27')).toEqual([
    '2027-03-27T01:30:00.000Z',
    '2027-03-28T01:30:00.000Z',
    '2027-03-29T00:30:00.000Z',
  ]);
});
