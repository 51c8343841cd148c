// Brings another machine's commits into a folder. Where both changed the same lines, both versions stay.
import { dirname, join } from 'node:path';
import { writeFile } from '../../platform/isolation/disk';
import type { Repo } from '../../platform/repo/repo';
import { textOfBytes } from './texts';

type Stage = '1' | '2' | '3';
/** The blobs of the common ancestor, of ours and of theirs. */
type Sides = Partial<Record<Stage, string>>;

/** As text, so that a change of encoding or of line ends on one side is no change of every line. */
async function union(repo: Repo, scratch: string, sides: Sides): Promise<string | undefined> {
  const paths: string[] = [];
  for (const stage of ['2', '1', '3'] as const) {
    const blob = sides[stage];
    const text = blob ? textOfBytes(await repo.bytes(['cat-file', 'blob', blob])) : '';
    if (text === undefined) return undefined;
    paths.push(join(scratch, stage));
    await writeFile(join(scratch, stage), text.replace(/(?<=[^\n])$/, '\n'));
  }
  return repo.writeBlob(await repo.bytes(['merge-file', '--union', '--stdout', ...paths]));
}

async function mergedTree(repo: Repo, ours: string, theirs: string): Promise<string> {
  const args = ['merge-tree', '--write-tree', '--allow-unrelated-histories', '--no-messages', '-z'];
  const [tree = '', ...entries] = await repo.fields([...args, ours, theirs], { alsoFine: [1] });
  const conflicts = new Map<string, Sides>();
  for (const entry of entries) {
    const [, blob, stage, path] = /^\d+ (\w+) ([123])\t(.+)$/s.exec(entry) ?? [];
    if (path && stage) conflicts.set(path, { ...conflicts.get(path), [stage]: blob });
  }
  if (conflicts.size === 0) return tree;

  return repo.withSpareIndex(async (spare, indexPath) => {
    await spare.run(['read-tree', tree]);
    // Where one side has deleted a file, the tree has the other's already.
    for (const [path, sides] of [...conflicts].filter(([, { 2: own, 3: other }]) => own && other)) {
      // Any other file would be broken by both versions. Theirs stays in the history.
      const both = /\.md$/i.test(path) ? await union(repo, dirname(indexPath), sides) : undefined;
      await spare.run(['update-index', '--add', '--cacheinfo', '100644', both ?? sides[2] ?? '', path]);
    }
    return spare.run(['write-tree']);
  });
}

/** Whether anything came in. The merge is worked out apart, so a failure leaves the folder as it was. */
export async function mergeIn(repo: Repo, theirs: string): Promise<boolean> {
  const ours = await repo.run(['rev-parse', 'HEAD']);
  const base = await repo.ask(['merge-base', ours, theirs]);
  if (base === theirs) return false;
  const result =
    base === ours
      ? theirs
      : await repo.wrap(await mergedTree(repo, ours, theirs), [ours, theirs], 'Merge what the remote has');
  await repo.run(['merge', '--quiet', '--ff-only', result]);
  return true;
}
