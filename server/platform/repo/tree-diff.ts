// The files that differ between two trees.
import type { z } from 'zod';
import type { diffSize } from '@/lib/contracts/workspaces';
import { LIMITS } from '@/lib/limits';
import type { Repo } from './repo';

export const SUBMODULE_MODE = '160000';
/** Finding renames compares every added file with every deleted one. */
const RENAME_CANDIDATES = 1000;

export interface Blob {
  path: string;
  mode: string;
  oid: string;
}

export interface TreeChange {
  path: string;
  /** Undefined where the file is absent. */
  old: Blob | undefined;
  new: Blob | undefined;
  /** Undefined for a binary file. */
  lines: { additions: number; deletions: number } | undefined;
}

export async function diffTrees(
  repo: Repo,
  from: string,
  to: string,
  { renames = true } = {},
): Promise<TreeChange[]> {
  if (from === to) return [];
  const finding = renames ? ['-M', `-l${RENAME_CANDIDATES}`] : ['--no-renames'];
  const fields = await repo
    .with({ config: { 'core.bigFileThreshold': String(LIMITS.snapshotFileBytes) } })
    .fields(['diff-tree', '-r', '-z', '--raw', '--numstat', ...finding, from, to, '--']);

  let at = 0;
  const next = (): string => fields[at++] ?? '';
  const blob = (path: string, mode = '', oid = ''): Blob | undefined =>
    Number(mode) ? { path, mode, oid } : undefined;
  const changes: TreeChange[] = [];
  while (fields[at]?.startsWith(':')) {
    const [oldMode, newMode, oldOid, newOid, letter] = next().slice(1).split(' ');
    const oldPath = next();
    const path = letter?.startsWith('R') ? next() : oldPath;
    changes.push({
      path,
      old: blob(oldPath, oldMode, oldOid),
      new: blob(path, newMode, newOid),
      lines: undefined,
    });
  }
  // The counts follow, in the same order.
  for (const change of changes) {
    const [additions, deletions] = next().split('\t');
    if (change.old && change.old.path !== change.path) at += 2;
    if (additions !== '-') change.lines = { additions: Number(additions), deletions: Number(deletions) };
  }
  return changes;
}

export function sizeOf(changes: Pick<TreeChange, 'lines'>[]): z.infer<typeof diffSize> {
  const sum = (side: 'additions' | 'deletions'): number =>
    changes.reduce((total, { lines }) => total + (lines?.[side] ?? 0), 0);
  return { files: changes.length, additions: sum('additions'), deletions: sum('deletions') };
}

/** Both names of a rename. */
export function pathsOf(changes: TreeChange[]): string[] {
  return [...new Set(changes.flatMap((change) => [change.path, change.old?.path ?? change.path]))];
}

export function reversed(change: TreeChange): TreeChange {
  return { ...change, path: change.old?.path ?? change.path, old: change.new, new: change.old };
}
