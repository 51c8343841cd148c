// Staging, unstaging and discarding, by file or by hunk.
import type { Selection } from '@/lib/contracts/review';
import { DroverError } from '@/lib/errors';
import { someOf } from '@/lib/format';
import type { Handlers } from '../../platform/actions';
import { joinNames } from '../../platform/file-names';
import type { Repo } from '../../platform/repo/repo';
import {
  type Blob,
  diffTrees,
  pathsOf,
  reversed,
  SUBMODULE_MODE,
  type TreeChange,
} from '../../platform/repo/tree-diff';
import { putInIndex } from '../../platform/repo/write-files';
import type { Checkpoints } from '../checkpoints';
import { about, type Checkout, type Workspaces } from '../workspaces';
import { noLongerChanged } from './changes';
import { diffFile, readBlob } from './file-diff';
import { applyHunk } from './hunks';

const PATHS_FROM_INPUT = ['--pathspec-from-file=-', '--pathspec-file-nul'];

function chosen(changes: TreeChange[], paths: string[] | undefined): TreeChange[] {
  const wanted = new Set(paths);
  return changes.filter(({ path }) => !paths || wanted.has(path));
}

/** Stores the `onto` side of a file with one hunk from the other side. `reader` can read both. */
async function withHunk(
  { reader, writer }: { reader: Repo; writer: Repo },
  changes: TreeChange[],
  { paths, hunk: wanted }: Selection,
  onto: 'old' | 'new',
): Promise<{ from: Blob; to: Blob }> {
  if (paths?.length !== 1)
    throw new DroverError('invalid_input', 'A hunk needs exactly one path.', 'Name its file in `paths`.');
  const [change] = chosen(changes, paths);
  const diff = change && (await diffFile(reader, change));
  const hunk = diff?.hunks[wanted?.index ?? -1];
  const from = change?.[onto];
  if (!diff || !hunk || diff.version !== wanted?.version) {
    throw new DroverError(
      'conflict',
      `${paths[0]} has changed since that diff was made.`,
      'Look at it again, then choose the hunk.',
    );
  }
  if (!diff.canSplit || !from)
    throw new DroverError(
      'invalid_input',
      `${paths[0]} cannot be split into hunks.`,
      'Choose the whole file.',
    );
  const sides = { old: await readBlob(reader, change.old), new: await readBlob(reader, change.new) };
  return { from, to: { ...from, oid: await writer.writeBlob(applyHunk(sides, hunk, onto)) } };
}

export function stagingHandlers(
  workspaces: Workspaces,
  checkpoints: Checkpoints,
): Handlers<`changes.${'stage' | 'unstage' | 'discard'}`> {
  /** Gives the number of files. */
  async function move(
    checkout: Checkout,
    selection: Selection,
    from: 'staged' | 'unstaged',
  ): Promise<number> {
    const look = await workspaces.look(checkout);
    const staging = from === 'unstaged';
    const changes = await (staging
      ? look.diff(look.indexTree, look.workTree)
      : look.diff(look.headTree, look.indexTree));
    if (selection.hunk) {
      const { to } = await withHunk(
        { reader: look.repo, writer: checkout.repo },
        changes,
        selection,
        staging ? 'old' : 'new',
      );
      await putInIndex(checkout.repo, [to]);
      return 1;
    }

    // Only names that git itself has given go back to it.
    const wanted = new Set([...(selection.paths ?? []), ...pathsOf(chosen(changes, selection.paths))]);
    const paths = look.status.entries
      .filter((entry) => entry[from] && (!selection.paths || wanted.has(entry.path.replace(/\/$/, ''))))
      .map(({ path }) => path);
    if (paths.length === 0 && selection.paths) throw noLongerChanged(someOf(selection.paths));
    if (paths.length === 0) return 0;
    const command = staging ? ['add', '--all', '--force'] : ['reset', '--quiet'];
    await checkout.repo.run(['--literal-pathspecs', ...command, ...PATHS_FROM_INPUT], {
      input: joinNames(paths),
    });
    return paths.length;
  }

  const moving =
    (from: 'staged' | 'unstaged'): Handlers['changes.stage'] =>
    (selection, context) =>
      workspaces.change(context.actor, selection.id, async (checkout) => {
        await context.record(about(checkout, { files: await move(checkout, selection, from) }));
        return { ok: true };
      });

  return {
    'changes.stage': moving('unstaged'),
    'changes.unstage': moving('staged'),

    'changes.discard': (selection, context) =>
      workspaces.change(context.actor, selection.id, (checkout) =>
        checkpoints.rewrite(checkout, context, 'discard', async (now) => {
          const { repo } = checkout;
          const target =
            selection.scope === 'base' ? (await workspaces.look(checkout)).baseTree : now.indexTree;
          const changes = await diffTrees(repo, target, now.workTree);
          if (selection.hunk) {
            const { from, to } = await withHunk({ reader: repo, writer: repo }, changes, selection, 'new');
            return [{ path: to.path, old: from, new: to, lines: undefined }];
          }

          const picked = chosen(changes, selection.paths);
          const submodules = picked.filter((change) => change.new?.mode === SUBMODULE_MODE);
          const unsafe = [...now.leftOut, ...submodules]
            .map(({ path }) => path)
            .filter((path) => selection.paths?.includes(path));
          if (unsafe.length > 0) {
            throw new DroverError(
              'conflict',
              `Discarding ${someOf(unsafe)} could not be undone: no checkpoint holds a huge file or another repository.`,
              'Do it in a shell, if you are sure.',
              unsafe,
            );
          }
          if (picked.length === 0)
            throw noLongerChanged(selection.paths ? someOf(selection.paths) : 'The workspace');
          return picked.map(reversed);
        }),
      ),
  };
}
