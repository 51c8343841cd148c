// Commits and branches.
import { eq } from 'drizzle-orm';
import { workspaces as table } from '@/db/schema';
import { DroverError } from '@/lib/errors';
import { count, someOf } from '@/lib/format';
import type { Handlers } from '../../platform/actions';
import {
  countOnlyIn,
  createBranch,
  deleteBranch,
  findBranch,
  findOnRemote,
  listBranches,
} from '../../platform/repo/refs';
import { HEADS, type Repo } from '../../platform/repo/repo';
import { operationIn, readStatus } from '../../platform/repo/status';
import { about, basePoint, type Workspaces } from '../workspaces';

export async function requireHead(repo: Repo): Promise<string> {
  const head = await repo.commitOf('HEAD');
  if (head) return head;
  throw new DroverError('conflict', 'This repository has no commit yet.', 'Make a first one.');
}

export async function commit(repo: Repo, message: string, all: boolean): Promise<string> {
  const { entries } = await readStatus(repo);
  const conflicted = entries.filter((entry) => entry.conflicted).map(({ path }) => path);
  // Staging everything would mark them as resolved, markers and all.
  if (conflicted.length > 0) {
    throw new DroverError(
      'conflict',
      `There are conflicts in ${someOf(conflicted)}.`,
      'Resolve and stage them first.',
      conflicted,
    );
  }
  if (!entries.some((entry) => all || entry.staged) && !(await operationIn(repo))) {
    throw new DroverError(
      'conflict',
      all ? 'There is nothing to commit.' : 'Nothing is staged.',
      all ? undefined : 'Stage something, or commit all.',
    );
  }
  if (all) await repo.run(['add', '--all']);
  await repo.run(['commit', '--quiet', '--cleanup=whitespace', '--file=-'], { input: message });
  return requireHead(repo);
}

const noBranch = (name: string): DroverError =>
  new DroverError('not_found', `There is no branch ${name}.`, 'Check the name, or fetch first.');

export function historyHandlers(
  workspaces: Workspaces,
): Handlers<`git.${'commit' | 'log' | 'branches' | 'switchBranch' | 'deleteBranch'}`> {
  return {
    'git.commit': ({ id, message, all }, context) =>
      workspaces.change(context.actor, id, async (checkout) => {
        const made = await commit(checkout.repo, message, all);
        await context.record(about(checkout, { commit: made, subject: message.split('\n')[0] }));
        return { commit: made };
      }),

    async 'git.log'({ id, limit, cursor = '0' }, { actor }) {
      const checkout = await workspaces.open(actor, id);
      const { repo } = checkout;
      const [head, base] = await Promise.all([repo.commitOf('HEAD'), basePoint(repo, checkout)]);
      if (!head) return { items: [], nextCursor: null };
      const format = ['--no-commit-header', '--encoding=UTF-8', '--format=%H%x00%at%x00%an%x00%s'];
      const [lines, ahead] = await Promise.all([
        repo.lines(['rev-list', ...format, `--skip=${cursor}`, `--max-count=${limit + 1}`, head, '--']),
        base
          ? repo.lines([
              'rev-list',
              `--max-count=${Number(cursor) + limit}`,
              head,
              '--not',
              ...base.landed,
              '--',
            ])
          : [],
      ]);
      const own = new Set(ahead);
      const items = lines.slice(0, limit).map((line) => {
        const [id = '', seconds, author = '', subject = ''] = line.split('\0');
        // A commit may claim any time, also one that no date can hold.
        const createdAt = new Date(Math.min(Number(seconds) || 0, 2e11) * 1000).toISOString();
        return { id, author, subject, createdAt, ahead: own.has(id) };
      });
      return { items, nextCursor: lines.length > limit ? String(Number(cursor) + limit) : null };
    },

    'git.branches': async ({ id }, { actor }) => ({
      items: await listBranches((await workspaces.open(actor, id)).repo),
      nextCursor: null,
    }),

    'git.switchBranch': ({ id, branch, create }, context) =>
      workspaces.change(context.actor, id, async (checkout) => {
        const { repo } = checkout;
        const exists = await findBranch(repo, HEADS + branch);
        if (create && exists)
          throw new DroverError('conflict', `The branch ${branch} exists already.`, 'Choose another name.');
        const tracked = create || exists ? undefined : await findOnRemote(repo, branch);
        if (!create && !exists && !tracked) throw noBranch(branch);
        if (!exists) await createBranch(repo, branch, tracked?.commit ?? (await requireHead(repo)), tracked);
        await repo.run(['switch', '--no-guess', '--no-overwrite-ignore', '--', branch]);
        await context.commit(async (tx, record) => {
          await tx.update(table).set({ branch }).where(eq(table.id, id));
          record(about({ ...checkout, branch }));
        });
        return { ok: true };
      }),

    'git.deleteBranch': ({ id, branch: name, force }, context) =>
      workspaces.change(context.actor, id, async (checkout) => {
        const branch = await findBranch(checkout.repo, HEADS + name);
        if (!branch) throw noBranch(name);
        if (branch.checkedOutAt) {
          throw new DroverError(
            'conflict',
            `${name} is checked out in ${branch.checkedOutAt}.`,
            'Switch or archive that workspace first.',
          );
        }
        const lost = await countOnlyIn(checkout.repo, [branch.commit], name);
        if (lost > 0 && !force) {
          throw new DroverError(
            'would_lose_work',
            `Deleting ${name} would lose ${count(lost, 'commit')}.`,
            'Merge or push it first, or pass force=true.',
          );
        }
        await deleteBranch(checkout.repo, name);
        await context.record(about(checkout, { name, commit: branch.commit }));
        return { ok: true };
      }),
  };
}
