// Lands the task at the head of a merge queue. The base moves only to a commit that has passed the check.
import type { GateResult } from '@/lib/contracts/tasks';
import { DroverError } from '@/lib/errors';
import { someOf } from '@/lib/format';
import { type BranchRef, findBranch } from '../../../platform/repo/refs';
import { HEADS } from '../../../platform/repo/repo';
import { advanceBranch, combine } from '../../git';
import { logPathOf, type Run } from '../parts';
import { mend } from '../prompts';
import { type Decide, finish, repair } from '../transitions';
import { runCheck, withoutRunning } from './gates';

/** Someone who commits to the base faster than the check runs would keep the queue here for ever. */
const MAX_TRIES = 5;

async function baseOf({ main, task }: Run): Promise<BranchRef> {
  const base = await findBranch(main.repo, HEADS + task.base);
  if (base) return base;
  throw new DroverError(
    'conflict',
    `Its base, ${task.base}, is gone.`,
    'Make that branch again, then approve.',
  );
}

/** Undefined when it is overridden. */
async function checkMerged(run: Run, commit: string): Promise<GateResult | undefined> {
  const { task, main, worktrees, signal } = run;
  if (task.gates.some(({ name, state }) => name === 'check' && state === 'overridden')) return undefined;
  const commands = await run.across.checkCommands(run.main, task.base);
  const unrun = withoutRunning(run, commands);
  if (unrun) return unrun;
  const logPath = logPathOf(run, task.id);
  return runCheck(run, commands, logPath, (use) =>
    worktrees.inScratch(main, { commit, signal, logPath, sandbox: task.sandbox }, use),
  );
}

export async function land(run: Run): Promise<Decide> {
  const { task, main, settings, signal } = run;
  const own = { name: task.branch ?? '', commit: task.commit ?? '' };
  await run.copies.fetchWork(main, {
    ...own,
    nodeId: task.nodeId ?? main.nodeId,
    workspaceId: task.workspaceId ?? '',
  });
  for (let tries = 1; tries <= MAX_TRIES; tries++) {
    const base = await baseOf(run);
    const merge = base.commit;
    const shared = await main.repo.ask(['merge-base', base.commit, own.commit]);
    const fork = task.forkCommit ?? '';
    if (shared !== fork && shared !== own.commit && !(await main.repo.contains(base.commit, fork)))
      throw new DroverError(
        'conflict',
        `${task.base} has been rewritten since this task began, and landing it would bring the old commits back.`,
        'Retry it, or check it again to see all that it would bring.',
      );
    const merged = await combine(main.repo, base, own, { shared, message: `Merge: ${task.title}` }).catch(
      (error: unknown) => {
        if (error instanceof DroverError && error.code === 'merge_conflict') return error;
        throw error;
      },
    );
    if (typeof merged !== 'string') {
      const message = `It conflicts with ${task.base}${merged.files?.length ? ` in ${someOf(merged.files)}` : ''}.`;
      const hint = 'Retry it from the base as it is now, or merge in its workspace and check again.';
      return (now) => repair(now, settings.repairs, { kind: 'conflict', message, hint }, { text: '', merge });
    }
    // Landed by hand, or by a server that was killed before it could say so.
    if (merged === base.commit) return (now) => finish(now, own.commit);

    const checked = await checkMerged(run, merged);
    const gates = task.gates.map((gate) => (gate.name === 'check' ? (checked ?? gate) : gate));
    if (checked?.state === 'flagged') {
      const problem = {
        kind: 'landing',
        message: checked.summary,
        hint: 'Trust the project, or override.',
      } as const;
      return () => ({ status: 'review', problem, gates, approval: null });
    }
    if (
      checked?.state === 'none' &&
      task.gates.some(({ name, state }) => name === 'check' && state === 'passed')
    ) {
      const message =
        'The check that it passed is gone from drover.toml, so the merged result cannot be checked.';
      const problem = {
        kind: 'landing',
        message,
        hint: 'Put it back, or approve it again as it is.',
      } as const;
      return () => ({ status: 'review', problem, gates, approval: null });
    }
    const hasRun = checked !== undefined && checked.state !== 'none';
    if (hasRun && (await baseOf(run)).commit !== base.commit) continue;
    if (checked?.state === 'failed') {
      const message = `Merged with ${task.base}, it fails the check: ${checked.summary}`;
      const problem = {
        kind: 'check',
        message,
        hint: 'Follow up, or retry it from the base as it is now.',
      } as const;
      const work = { text: mend(checked, merged === own.commit ? undefined : task.base), merge };
      return (now) => ({ gates, approval: null, ...repair(now, settings.repairs, problem, work) });
    }

    signal.throwIfAborted();
    try {
      // A check takes long enough for the branch to be checked out somewhere else.
      await advanceBranch(main.repo, hasRun ? { ...(await baseOf(run)), commit: base.commit } : base, merged);
      return (now) => ({ gates, ...finish(now, own.commit) });
    } catch (error) {
      if ((await baseOf(run)).commit === base.commit) throw error;
    }
  }
  throw new DroverError(
    'conflict',
    `${task.base} moved during each of ${MAX_TRIES} checks.`,
    'Approve it again when the branch is quiet.',
  );
}
