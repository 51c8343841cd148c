// After the agent or command: what is left is committed, and the commit goes through the check and the gates.
import type { TaskRow } from '@/db/schema';
import type { GateResult } from '@/lib/contracts/tasks';
import { HEADS, type Repo } from '../../../platform/repo/repo';
import { diffTrees, sizeOf, SUBMODULE_MODE, type TreeChange } from '../../../platform/repo/tree-diff';
import { logPathOf, type Run } from '../parts';
import { endsInQuestion, mend, review } from '../prompts';
import { ask, type Change, conclude, type Decide, fail, finish, repair } from '../transitions';
import { commitLeftovers, sendBackRepositories } from './committing';
import { quickGates, runCheck, withoutRunning } from './gates';
import { findLitter } from './litter';
import { openWorkspace, tipOfBase } from './workspace';

/** Repositories that are committed as links, which no clone could follow. */
async function strayLinks(repo: Repo, changes: TreeChange[]): Promise<string[]> {
  const links = changes.filter((one) => one.new?.mode === SUBMODULE_MODE && one.old?.mode !== SUBMODULE_MODE);
  if (links.length === 0) return [];
  const known = await repo.fields(['config', '-z', '--file=.gitmodules', '--get-regexp', '\\.path$'], {
    alsoFine: [1],
  });
  return links
    .map(({ path }) => path)
    .filter((path) => !known.some((setting) => setting.endsWith(`\n${path}`)));
}

function withNoChanges(task: TaskRow): Change {
  const question = task.agent && endsInQuestion(task.reply);
  if (question)
    return fail(task, {
      kind: 'question',
      message: `Its agent asks: ${question}`,
      hint: 'Follow up with your answer.',
    });
  if (task.mayChangeNothing) return finish(task);
  const message = `The ${task.agent ? 'agent' : 'command'} changed nothing${task.landedCommit ? ' more' : ''}.`;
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
  const { task, main, settings, workspaces, worktrees, copies, signal } = run;
  const place = await openWorkspace(run, !task.isCommitted);
  if (!place) return undefined;
  const { repo } = place;
  const commit = await workspaces.inTurn(place.id, () => commitLeftovers(run, repo));
  if (typeof commit !== 'string') return commit;

  // Some of its earlier work may have landed since.
  if (task.commit) await copies.bringBase(main, task.base);
  const forkCommit =
    (await repo.ask(['merge-base', commit, HEADS + task.base]).catch(() => undefined)) ??
    (await tipOfBase(run));
  const changes = await diffTrees(repo, forkCommit, commit);
  if (changes.length === 0) return (now) => ({ conflicts: [], ...withNoChanges(now) });

  const stray = await strayLinks(repo, changes);
  if (stray.length > 0) return sendBackRepositories(run, stray);

  const commands = await run.across.checkCommands(main, task.base);
  const logPath = logPathOf(run, task.id);
  const unrun = withoutRunning(run, commands);
  if (!unrun && !task.isCommitted) return () => ({ isCommitted: true });
  // Also if the check fails, since a person may override that.
  await copies.sendWork(main, { workspaceId: place.id, commit });
  const checked =
    unrun ??
    (await runCheck(run, commands, logPath, (use) => {
      const job = worktrees.job(place, signal, logPath);
      job.clearLog();
      return use(job);
    }));
  // An archive ends the check, which is then no failure of the work.
  if (checked.state === 'failed') await openWorkspace(run);
  const litter = unrun ? task.litter : await findLitter(repo, task.litter);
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
