// Updating a workspace from its base or its upstream, and landing it in its base.
import { eq } from 'drizzle-orm';
import { workspaces as table } from '@/db/schema';
import { DroverError } from '@/lib/errors';
import { count, someOf } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import type { Context, Handlers } from '../../platform/actions';
import { mergeTrees } from '../../platform/repo/merge';
import { type BranchRef, findBranch } from '../../platform/repo/refs';
import { HEADS, localName, shortRef } from '../../platform/repo/repo';
import { readStatus, requireNoOperation } from '../../platform/repo/status';
import { createTurns } from '../../platform/turns';
import type { Copies } from '../copies';
import type { Sessions } from '../sessions';
import { about, asCommit, basePoint, type Checkout, forMerging, type Workspaces } from '../workspaces';
import { commit, requireHead } from './history';
import { advanceBranch, advanceCheckout, combine, mergeCleanly, type Side } from './integrate';
import { fetchFrom } from './remotes';

const noBase = (): DroverError =>
  new DroverError(
    'conflict',
    'The main workspace has no base.',
    'Do this in a workspace that was made from it.',
  );

async function ownSide({ repo, branch }: Checkout): Promise<Side> {
  return { name: branch ?? 'the workspace', commit: await requireHead(repo) };
}

async function baseSide(checkout: Checkout, ref = checkout.base): Promise<Side & { landed: string[] }> {
  const base = await basePoint(checkout.repo, { ...checkout, base: ref });
  if (!ref || !base) throw noBase();
  return {
    name: shortRef(ref),
    commit: base.tip,
    landed: base.landed,
    mergeAs: await forMerging(checkout.repo, base),
  };
}

async function upstreamOf({ repo, branch }: Checkout): Promise<BranchRef> {
  const own = branch ? await findBranch(repo, HEADS + branch) : undefined;
  if (own?.upstreamRef) return own;
  throw new DroverError(
    'conflict',
    `${branch ?? 'This workspace'} has no upstream to pull from.`,
    'Push it first.',
  );
}

async function upstreamSide(checkout: Checkout): Promise<Side> {
  const { upstreamRef } = await upstreamOf(checkout);
  const tip = await checkout.repo.commitOf(upstreamRef);
  if (tip) return { name: shortRef(upstreamRef), commit: tip };
  throw new DroverError(
    'conflict',
    `${shortRef(upstreamRef)} is gone from the remote.`,
    'Push to make it again.',
  );
}

/** Work that started from origin/main lands in main. */
async function targetOf({ repo, base, branch, inCopy }: Checkout): Promise<BranchRef> {
  if (inCopy)
    throw new DroverError(
      'conflict',
      'This workspace is in a copy of the project, on another machine than its base.',
      'Approve its task, or push its branch.',
    );
  if (!base) throw noBase();
  const name = localName(base);
  const target = name && (await findBranch(repo, HEADS + name));
  if (target && name !== branch) return target;
  throw new DroverError(
    'conflict',
    `The base, ${shortRef(base)}, is not another local branch.`,
    "Change the workspace's base to one.",
  );
}

async function squashMessage({ repo }: Checkout, own: Side, landed: string[]): Promise<string> {
  const log = (format: string): Promise<string> =>
    repo.run([
      'rev-list',
      '--reverse',
      '--no-merges',
      '--no-commit-header',
      `--format=${format}`,
      own.commit,
      '--not',
      ...landed,
      '--',
    ]);
  const subjects = await log('- %s');
  return subjects.includes('\n')
    ? `Squash ${own.name}\n\n${subjects}`
    : (await log('%B')).trim() || `Squash ${own.name}`;
}

export function landingHandlers(
  workspaces: Workspaces,
  sessions: Sessions,
  copies: Copies,
): Handlers<`git.${'update' | 'pull' | 'merge' | 'handOverConflict'}`> {
  // Two workspaces that land at once would each build on the base as it was.
  const landInTurn = createTurns();

  async function bringIn(
    checkout: Checkout,
    from: Side,
    context: Context,
  ): Promise<{ commit: string; changed: boolean }> {
    const own = await ownSide(checkout);
    const made = await combine(checkout.repo, own, from);
    const changed = made !== own.commit;
    if (changed) await advanceCheckout(checkout.repo, own.commit, made);
    if (changed) await context.record(about(checkout, { commit: made, base: from.name }));
    else context.nothingChanged();
    return { commit: made, changed };
  }

  return {
    'git.update': ({ id }, context) =>
      workspaces.change(context.actor, id, async (checkout) => {
        const { inCopy, base, projectId } = checkout;
        if (inCopy && base?.startsWith(HEADS))
          await copies.bringBase(await workspaces.mainOf(projectId), shortRef(base));
        return bringIn(checkout, await baseSide(checkout), context);
      }),

    async 'git.pull'({ id }, context) {
      const found = await workspaces.open(context.actor, id);
      const { remote } = await upstreamOf({ ...found, branch: await found.repo.branch() });
      await fetchFrom(found.repo, ['--', remote], context.signal);
      return workspaces.change(context.actor, id, async (checkout) =>
        bringIn(checkout, await upstreamSide(checkout), context),
      );
    },

    'git.merge': ({ id, strategy, message, uncommitted }, context) =>
      workspaces.change(context.actor, id, (checkout) =>
        landInTurn(checkout.projectPath, async () => {
          const { repo } = checkout;
          const target = await targetOf(checkout);
          await requireNoOperation(repo);
          const dirty = (await readStatus(repo)).entries.map(({ path }) => path);
          if (dirty.length > 0 && uncommitted === 'refuse') {
            throw new DroverError(
              'conflict',
              `The workspace has ${count(dirty.length, 'uncommitted file')}: ${someOf(dirty)}.`,
              'Commit them first, or set `uncommitted` to commit or leave.',
              dirty.slice(0, LIMITS.namedFiles),
            );
          }
          const base = await baseSide(checkout, target.ref);
          const commits = dirty.length > 0 && uncommitted === 'commit';
          if (commits) {
            // Tried on a stand-in first, so that a conflict leaves the work uncommitted as it was.
            const look = await workspaces.look(checkout);
            const all = await asCommit(look);
            await mergeCleanly(look.repo, base, { name: checkout.branch ?? 'the workspace', commit: all });
            await commit(repo, message ?? `Work on ${checkout.branch ?? 'a workspace'}`, true);
          }

          const own = await ownSide(checkout);
          const squash = strategy === 'squash';
          const said = squash
            ? (message ?? (await squashMessage(checkout, own, base.landed)))
            : commits
              ? undefined
              : message;
          const made = base.landed.includes(own.commit)
            ? base.commit
            : await combine(repo, base, own, { squash, message: said });
          const outcome = { commit: made, changed: made !== base.commit, into: target.name };
          if (!outcome.changed) return (context.nothingChanged(), outcome);

          await advanceBranch(repo, target, made);
          await context.commit(async (tx, record) => {
            if (squash)
              await tx
                .update(table)
                .set({ squashed: { commit: own.commit, as: made } })
                .where(eq(table.id, id));
            record(about(checkout, { commit: made, into: target.name, strategy }));
          });
          return outcome;
        }),
      ),

    async 'git.handOverConflict'({ id, with: other, sessionId: wanted }, context) {
      const found = await workspaces.open(context.actor, id);
      const checkout = { ...found, branch: await found.repo.branch() };
      const side = await (other === 'base' ? baseSide(checkout) : upstreamSide(checkout));
      const look = await workspaces.look(checkout);
      const all = await asCommit(look);
      const { clean, conflicts } = await mergeTrees(look.repo, all, side.mergeAs ?? side.commit);
      if (clean)
        throw new DroverError(
          'conflict',
          `There is no conflict with ${side.name} any more.`,
          'Try the merge again.',
        );

      const prompt = [
        `This branch conflicts with ${side.name} in:`,
        ...conflicts.slice(0, LIMITS.namedFiles).map((path) => `- ${JSON.stringify(path)}`),
        '',
        `Commit any work of yours, run \`git merge ${side.commit}\`, resolve the conflicts so that the intent of both sides is kept, and commit the result.`,
      ].join('\n');
      const sessionId = await sessions.promptAgent(
        context.actor,
        { workspaceId: id, sessionId: wanted },
        prompt,
      );
      await context.record({ ...about(checkout, { files: conflicts.length }), sessionId });
      return { sessionId };
    },
  };
}
