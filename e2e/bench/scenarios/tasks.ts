// 200 trivial tasks from the first request until all have landed and been cleared away, beside a shell loop.
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { taskProject } from '../../support/tasks';
import { openSocket } from '../../support/viewer';
import { type Figure, interleave, median, percentile } from '../figures';
import type { Stage } from '../stage';

const run = promisify(execFile);

const TASKS = 200;
const ROUNDS = 3;
const SLOT_TASKS = 30;

/** The least that a person's script would do. */
const PLAIN = `
  git worktree add -q -b task$n "$dir" main
  (cd "$dir" && sh -c "echo $n > file$n" && git add --all && git commit -qm "Task $n")
  git merge -q --no-edit task$n
  git worktree remove "$dir"
  git branch -qd task$n`;

/** The git commands that Drover runs for such a task, which also ask before they act. */
const SAME = `
  git for-each-ref --format='%(HEAD)%(refname)' refs/heads/main
  tip=$(git rev-parse --verify 'refs/heads/main^{commit}')
  git worktree add -q -B task$n "$dir" $tip
  git status --porcelain=v2 --branch --untracked-files=all --ignored=matching
  cd "$dir"
  git ls-files -- ':(glob)**/package.json'
  git status --porcelain=v2 --branch --untracked-files=all --ignored=matching
  sh -c "echo $n > file$n"
  git status --porcelain=v2 --branch --untracked-files=all
  git add --all
  git commit -qm "Task $n"
  own=$(git rev-parse --verify 'HEAD^{commit}')
  git diff-tree -r --raw --numstat -M $(git merge-base $own refs/heads/main) $own
  cd "$OLDPWD"
  git for-each-ref --format='%(objectname)%(worktreepath)' refs/heads/main
  git merge-base $tip $own
  tree=$(git merge-tree --write-tree $tip $own)
  git config commit.gpgSign || true
  merged=$(git commit-tree -p $tip -p $own -m Merge $tree)
  git status --porcelain=v2 --branch --untracked-files=all
  git merge -q --ff-only $merged
  git -C "$dir" status --porcelain=v2 --branch --untracked-files=all --ignored=matching
  git -C "$dir" ls-files -v --stage
  git worktree remove "$dir"
  git update-ref -d refs/heads/task$n $own`;

export default async function tasks(stage: Stage): Promise<Figure[]> {
  const drover = await stage.drover();
  const socket = await openSocket(drover.url, { auth: { token: drover.token } });
  stage.defer(() => socket.close());
  type Shop = Awaited<ReturnType<typeof taskProject>>;

  /** Gives the events of its tasks, once their workspaces are gone. */
  async function queue({ id, add }: Shop, count: number) {
    const events = [];
    const ended = new Promise((resolve, reject) =>
      socket.on('event', (event) => {
        if (event.projectId !== id) return;
        events.push(event);
        if (event.data.status === 'failed') reject(new Error(event.data.problem));
        if (
          event.type === 'workspace.archived' &&
          events.filter(({ type }) => type === event.type).length === count
        )
          resolve(undefined);
      }),
    );
    for (let n = 0; n < count; n++) await add(`echo ${n} > file${n}`);
    await ended;
    return events;
  }
  const loop = (body: string) => (shop: Shop) =>
    run('sh', ['-ec', `for n in $(seq ${TASKS}); do dir=$PWD-$n; ${body}\ndone >/dev/null`], {
      cwd: shop.path,
      env: drover.env,
    });

  const subjects = [
    { name: 'Drover', land: (shop: Shop) => queue(shop, TASKS) },
    { name: 'Same commands', land: loop(SAME) },
    { name: 'Plain loop', land: loop(PLAIN) },
  ];
  const samples = await interleave(subjects, ROUNDS, async ({ land }) => {
    const shop = await taskProject(drover);
    const fromMs = performance.now();
    await land(shop);
    const seconds = (performance.now() - fromMs) / 1000;
    if (shop.git('ls-files', 'file*').split('\n').length !== TASKS) throw new Error('Not all have landed');
    return seconds;
  });

  // With one slot: from a task giving it up until the next one's session is stored.
  const events = await queue(await taskProject(drover, { settings: { concurrency: 1 } }), SLOT_TASKS);
  const timesOf = (wanted) => events.filter(wanted).map(({ createdAt }) => Date.parse(createdAt));
  const freed = timesOf(({ data }) => data.previous === 'running' && data.status === 'landing');
  const waits = timesOf(({ type }) => type === 'session.created')
    .slice(1)
    .map((at, index) => at - freed[index]);

  const own = median(samples.Drover);
  const beside = (name: string, atMost?: number): Figure => ({
    name: `${TASKS} trivial tasks, beside: ${name.toLowerCase()}`,
    unit: 's',
    values: { Drover: own, 'By hand': median(samples[name]) },
    ratio: { value: own / median(samples[name]), of: '× by hand', atMost },
  });
  const worst = percentile(waits, 100);
  return [
    beside('Same commands', 3),
    beside('Plain loop'),
    {
      name: 'A freed slot is filled, worst',
      unit: 'ms',
      values: { Drover: worst },
      ratio: { value: worst / 1000, of: 's', atMost: 1 },
    },
  ];
}
