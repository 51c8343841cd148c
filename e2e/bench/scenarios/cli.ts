// From starting a `drover` command to its exit, beside a Node that does nothing.
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { type Figure, interleave, median } from '../figures';
import type { Stage } from '../stage';

const SESSIONS = 20;
const ROUNDS = 41;

export default async function cli(stage: Stage): Promise<Figure[]> {
  const drover = await stage.drover();
  for (let number = 0; number < SESSIONS; number++) await drover.session('cat', { name: `worker-${number}` });
  const [node, launcher] = drover.command;
  const subjects = [
    { name: 'Empty Node', args: [drover.write('empty.js', '')], prints: /^$/ },
    { name: 'drover ls', args: [launcher, 'ls'], prints: /worker-0 /, atMost: 3 },
    { name: 'drover sessions get NAME', args: [launcher, 'sessions', 'get', 'worker-0'], prints: /running/ },
  ];
  async function sample({ name, args, prints }: (typeof subjects)[number]): Promise<number> {
    const start = performance.now();
    const { stdout } = await promisify(execFile)(node, args, { cwd: drover.home, env: drover.env });
    const ms = performance.now() - start;
    if (!prints.test(stdout)) throw new Error(`${name} has printed something else: ${stdout}`);
    return ms;
  }

  await interleave(subjects, 5, sample);
  const samples = await interleave(subjects, ROUNDS, sample);
  const empty = median(samples['Empty Node']);
  return subjects.slice(1).map(({ name, atMost }) => ({
    name: `\`${name}\` with ${SESSIONS} sessions`,
    unit: 'ms',
    values: { Drover: median(samples[name]), 'Empty Node': empty },
    ratio: { value: median(samples[name]) / empty, of: '× an empty Node', atMost },
  }));
}
