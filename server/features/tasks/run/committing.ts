// Commits what a task's agent or command has left, on the task's own branch.
import type { TaskProblem } from '@/lib/contracts/tasks';
import { DroverError } from '@/lib/errors';
import { someOf } from '@/lib/format';
import { fenced } from '../../../platform/fenced';
import { joinNames } from '../../../platform/file-names';
import { HEADS, type Repo } from '../../../platform/repo/repo';
import { operationIn, readStatus, type Status } from '../../../platform/repo/status';
import type { Run } from '../parts';
import { ownRepositories, resolve } from '../prompts';
import { type Decide, repair } from '../transitions';
import { unresolved } from './conflicts';
import { withoutLitter } from './litter';

function sendBack({ settings }: Run, kind: TaskProblem['kind'], message: string, text: string): Decide {
  const hint = 'Mend and commit it in its workspace, then check again.';
  return (task) => repair(task, settings.repairs, { kind, message, hint }, { text });
}

export function sendBackRepositories(run: Run, paths: string[]): Decide {
  return sendBack(
    run,
    'gate',
    `${someOf(paths)} is a git repository of its own, so its files would not land.`,
    ownRepositories(paths),
  );
}

/** A commit on another branch could be one on the base. False if the way back would leave commits behind. */
async function returnToBranch(repo: Repo, { head, branch }: Status, own: string): Promise<boolean> {
  if (branch === own) return true;
  const tip = await repo.commitOf(HEADS + own);
  if (!head || (tip && !(await repo.contains(head, tip)))) return false;
  await repo.run(['update-ref', HEADS + own, head]);
  await repo.run(['symbolic-ref', 'HEAD', HEADS + own]);
  return true;
}

/** Gives the commit, or why there is none. */
export async function commitLeftovers(run: Run, repo: Repo): Promise<string | Decide> {
  const { title, base, conflicts, litter, commit: earlier, isCommitted } = run.task;
  const branch = run.task.branch ?? '';
  const [status, operation] = await Promise.all([readStatus(repo), operationIn(repo)]);
  const head = status.head ?? '';
  if (isCommitted) return head;

  const left = await unresolved(repo, status, conflicts);
  if (left.length > 0)
    return sendBack(run, 'conflict', `Conflicts are left in ${someOf(left)}.`, resolve(left, base));
  if (operation && operation !== 'merge')
    return sendBack(
      run,
      'conflict',
      `A ${operation} was left unfinished.`,
      `A git ${operation} is under way. Finish it.`,
    );
  if (!(await returnToBranch(repo, status, branch))) {
    const message = `Its workspace is on ${status.branch ?? 'no branch'}, not on ${branch}.`;
    return sendBack(run, 'gate', message, `${message} Switch back, and bring your work along.`);
  }
  const work = await withoutLitter(repo, status.entries, litter);
  const nested = work
    .filter(({ untracked, path }) => untracked && path.endsWith('/'))
    .map(({ path }) => path.slice(0, -1));
  if (nested.length > 0) return sendBackRepositories(run, nested);
  if (work.length === 0 && !operation) return head;

  const unstaged = work.filter((entry) => entry.unstaged).map(({ path }) => path);
  if (work.length === status.entries.length) await repo.run(['add', '--all']);
  else if (unstaged.length > 0)
    await repo.run(['--literal-pathspecs', 'add', '--all', '--pathspec-from-file=-', '--pathspec-file-nul'], {
      input: joinNames(unstaged),
    });
  const subject = operation ? `Merge ${base} into ${branch}` : earlier ? `Mend: ${title}` : title;
  try {
    await repo.run(['commit', '--quiet', '--cleanup=whitespace', `--message=${subject}`]);
  } catch (error) {
    if (!(error instanceof DroverError) || error.code !== 'git_failed' || error.hint) throw error;
    // Such as a submodule with changes of its own, which leaves nothing to commit here.
    if (!(await readStatus(repo)).entries.some(({ staged }) => staged)) return head;
    const summary = `Git, or one of its hooks, refused the commit "${subject}".`;
    return sendBack(
      run,
      'check',
      `${summary} ${error.message}`,
      `${summary}\n\n${fenced(error.message)}\n\nMend the cause. If it is the message, commit with one of your own.`,
    );
  }
  return (await repo.commitOf('HEAD')) ?? '';
}
