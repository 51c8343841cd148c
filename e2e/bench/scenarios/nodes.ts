// Three nodes on one Postgres: a key's echo through a second node, and how many more tasks they finish than one.
import { Nodes, spread, type TestNode } from '../../support/nodes';
import { taskProject } from '../../support/tasks';
import { until } from '../../support/until';
import { openSocket } from '../../support/viewer';
import { droverContender } from '../contenders/drover';
import { type Figure, interleave, median, percentile } from '../figures';
import type { Stage } from '../stage';

const WARM_UP_KEYS = 300;
const ECHO_ROUNDS = 50;
const KEYS_PER_TURN = 10;

const SLOTS = 2;
const WAIT_SECONDS = 10;
/** Each slot is filled this often. */
const WAVES = 5;

async function echo(stage: Stage, [owner, other]: TestNode[]): Promise<Figure[]> {
  const direct = await droverContender(owner);
  const subjects = [
    { name: 'direct', shell: await stage.shell(direct) },
    { name: 'second node', shell: await stage.shell({ ...direct, url: other.url }) },
  ];
  await Promise.all(subjects.map(({ shell }) => shell.echoes(WARM_UP_KEYS)));
  const samples = await interleave(subjects, ECHO_ROUNDS, ({ shell }) => shell.echoes(KEYS_PER_TURN));
  return [50, 99].map((percent) => {
    const [near, far] = subjects.map(({ name }) => percentile(samples[name], percent));
    return {
      name: `Key echo through a second node, ${percent === 50 ? 'median' : 'p99'}`,
      unit: 'ms',
      values: { Drover: far, direct: near },
      ratio: { value: far / near, of: '× direct', atMost: percent === 50 ? 2 : undefined },
    };
  });
}

/** From the moment that the queue is let go until the last has landed. */
async function tasksPerMinute(
  [home, ...others]: TestNode[],
  seconds: number,
  waves: number,
): Promise<number> {
  const project = await taskProject(home);
  await spread(home, project, others);
  const count = waves * SLOTS * (1 + others.length);
  await home.api.call('queue.update', { paused: true, concurrency: SLOTS });
  for (let n = 0; n < count; n++) await project.add(`sleep ${seconds}; echo ${n} > file${n}`);

  const socket = await openSocket(home.url, { auth: { token: home.token } });
  const landedAtMs: number[] = [];
  socket.on(
    'event',
    ({ type, data }) =>
      type === 'task.changed' && data.status === 'done' && landedAtMs.push(performance.now()),
  );
  const startMs = performance.now();
  await home.api.call('queue.update', { paused: false });
  await until('every task to land', () => landedAtMs.length === count, 30 * 60_000).finally(() =>
    socket.close(),
  );
  return count / ((landedAtMs[count - 1] - startMs) / 60_000);
}

async function throughput(all: TestNode[]): Promise<Figure[]> {
  // The queue and git's helper start with the first task.
  await tasksPerMinute(all, 0, 1);
  const subjects = [
    { name: 'one', nodes: all.slice(0, 1) },
    { name: 'three', nodes: all },
  ];
  const waiting = await interleave(subjects, 2, ({ nodes }) => tasksPerMinute(nodes, WAIT_SECONDS, WAVES));
  const [one, three] = [median(waiting.one), median(waiting.three)];
  return [
    {
      name: `Tasks that wait ${WAIT_SECONDS} s, on three nodes`,
      unit: 'a minute',
      values: { Drover: three, 'one node': one },
      ratio: { value: three / one, of: '× one node', atLeast: 2.5 },
    },
    {
      name: 'Tasks that do not wait, on three nodes',
      unit: 'a minute',
      values: { Drover: await tasksPerMinute(all, 0, 10) },
    },
  ];
}

export default async function nodes(stage: Stage): Promise<Figure[]> {
  const three = new Nodes();
  stage.defer(() => three.dispose());
  for (const name of ['alpha', 'beta', 'gamma']) await three.add(name);
  return [...(await echo(stage, three.all)), ...(await throughput(three.all))];
}
