// After the agent or command: what is left is committed, and the commit goes through the check and the gates.
import type { TaskRow } from '@/db/schema';
import type { GateResult } from '@/lib/contracts/tasks';
import { DroverError } from '@/lib/errors';
import { someOf } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import { HEADS } from '../../../platform/repo/repo';
import { operationIn, readStatus } from '../../../platform/repo/status';
import { diffTrees, sizeOf } from '../../../platform/repo/tree-diff';
import { type Checkout, readProjectFile } from '../../workspaces';
import { logPathOf, type Run } from '../parts';
import { endsInQuestion, mend, resolve, review } from '../prompts';
import { ask, type Change, conclude, type Decide, fail, finish, repair } from '../transitions';
import { unresolved } from './conflicts';
import { quickGates, runCheck, withoutRunning } from './gates';
import { openWorkspace, tipOfBase } from './workspace';

/** Gives the commit, or why there is none. */
async function commitLeftovers({ task, settings }: Run, { repo }: Checkout): Promise<string | Decide> {
  const sendBack =
    (kind: 'conflict' | 'check', message: string, text: string): Decide =>
    (now) =>
      repair(
        now,
        settings.repairs,
        { kind, message, hint: 'Mend it in its workspace, then check again.' },
        { text },
      );
  const status = await readStatus(repo);
  const operation = task.agent || task.commit ? await operationIn(repo) : null;
  const left = await unresolved(repo, status, task.conflicts);
  if (left.length > 0)
    return sendBack('conflict', `Conflicts are left in ${someOf(left)}.`, resolve(left, task.base));
  if (operation && operation !== 'merge')
    return sendBack(
      'conflict',
      `A ${operation} was left unfinished.`,
      `A git ${operation} is under way. Finish it.`,
    );
  if (status.entries.length === 0 && !operation) return status.head ?? '';

  const subject = operation
    ? `Merge ${task.base} into ${task.branch}`
    : task.commit
      ? `Mend: ${task.title}`
      : task.title;
  await repo.run(['add', '--all']);
  try {
    await repo.run(['commit', '--quiet', '--cleanup=whitespace', `--message=${subject}`]);
  } catch (error) {
    if (!(error instanceof DroverError) || error.code !== 'git_failed' || error.hint) throw error;
    // Such as a submodule with changes of its own, which leaves nothing to commit here.
    if (!(await readStatus(repo)).entries.some(({ staged }) => staged)) return status.head ?? '';
    const summary = 'Git, or one of its hooks, refused the commit.';
    return sendBack(
      'check',
      `${summary} ${error.message}`,
      mend({ name: 'check', state: 'failed', summary, detail: error.message }),
    );
  }
  return (await repo.commitOf('HEAD')) ?? '';
}

function withNoChanges(task: TaskRow): Change {
  const question = task.agent && endsInQuestion(task.reply);
  if (question)
    return fail(task, {
      kind: 'question',
      message: `Its agent asks: ${question}`,
      hint: 'Follow up with your answer.',
    });
  if (task.mayChangeNothing || task.landedCommit) return finish(task);
  const message = `The ${task.agent ? 'agent' : 'command'} changed nothing.`;
  return fail(task, { kind: 'noChanges', message, hint: 'Look at its session for the reason.' });
}

/** Sends the first gate that has failed back to the agent. Undefined if none has. */
export function repairGates({ settings }: Run, task: TaskRow, gates: GateResult[]): Change | undefined {
  const failures = gates.filter(({ state }) => state === 'failed');
  const [first] = failures;
  if (!first) return undefined;
  const hint = 'Follow up, mend it yourself and check again, or override.';
  const problem = { kind: first.name === 'check' ? 'check' : 'gate', message: first.summary, hint } as const;
  return {
    gates,
    ...repair(task, settings.repairs, problem, { text: failures.map((gate) => mend(gate)).join('\n\n') }),
  };
}

export async function check(run: Run): Promise<Decide | undefined> {
  const { task, settings, workspaces, worktrees, signal } = run;
  const place = await openWorkspace(run, true);
  if (!place) return undefined;
  const { repo } = place;
  const commit = await workspaces.inTurn(place.id, () => commitLeftovers(run, place));
  if (typeof commit !== 'string') return commit;

  const forkCommit =
    (await repo.ask(['merge-base', commit, HEADS + task.base]).catch(() => undefined)) ??
    (await tipOfBase(run));
  const changes = await diffTrees(repo, forkCommit, commit);
  if (changes.length === 0) return (now) => ({ conflicts: [], ...withNoChanges(now) });

  const { check: commands } = await readProjectFile(place);
  const logPath = logPathOf(run, task.id);
  const unrun = withoutRunning(run, commands);
  const checked =
    unrun ??
    (await runCheck(run, commands, logPath, (use) => {
      const job = worktrees.job(place, signal, logPath);
      job.clearLog();
      return use(job);
    }));
  const litter = unrun
    ? []
    : (await readStatus(repo)).entries.slice(0, LIMITS.changedFiles).map(({ path }) => path);
  const gates = [checked, ...quickGates(run, changes)];
  const facts = { commit, forkCommit, gates, litter, diff: sizeOf(changes), conflicts: [] };

  const reviewer = task.agent && !gates.some(({ state }) => state === 'failed') ? settings.reviewer : null;
  if (!reviewer) return (now) => ({ ...facts, ...(repairGates(run, now, gates) ?? conclude(now, gates)) });
  const diff = await repo.run([
    'diff',
    '--no-color',
    '--no-ext-diff',
    '--no-textconv',
    forkCommit,
    commit,
    '--',
  ]);
  return (now) => ({
    ...facts,
    ...ask(now, 'reviewing', { text: review({ ...now, ...facts }, reviewer.instructions, diff) }),
  });
}
