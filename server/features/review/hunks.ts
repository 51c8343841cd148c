// The hunks between two versions of a file, and applying one of them alone. Bytes stay bytes throughout.
import { isUtf8 } from 'node:buffer';
import type { Hunk } from '@/lib/contracts/review';
import type { Repo } from '../../platform/repo/repo';

/** Whatever the user's own settings say, hunks are cut the same way each time. */
const DIFF = [
  'diff',
  '--no-color',
  '--no-ext-diff',
  '--no-textconv',
  '--text',
  '--unified=3',
  '--inter-hunk-context=0',
];
const HEADER = /^@@ -(\d+)(?:,(\d+))? \+(\d+)(?:,(\d+))? @@ ?(.*)/s;

/** A line that is not UTF-8 is most likely from an old Windows editor. */
function readable(line: Buffer): string {
  return isUtf8(line) ? line.toString() : new TextDecoder('windows-1252').decode(line);
}

/** Each with its line end. */
function linesOf(bytes: Buffer): Buffer[] {
  const lines: Buffer[] = [];
  for (let start = 0; start < bytes.length;) {
    const end = bytes.indexOf('\n', start) + 1 || bytes.length;
    lines.push(bytes.subarray(start, end));
    start = end;
  }
  return lines;
}

export async function hunksBetween(repo: Repo, oldOid: string, newOid: string): Promise<Hunk[]> {
  const patch = await repo
    .with({ config: { 'diff.suppressBlankEmpty': 'false' } })
    .bytes([...DIFF, oldOid, newOid, '--']);
  const hunks: Hunk[] = [];
  for (const bytes of linesOf(patch)) {
    const line = readable(bytes.subarray(0, -1));
    const header = HEADER.exec(line);
    if (!header) {
      hunks.at(-1)?.lines.push(line);
      continue;
    }
    const [oldStart = 0, oldLines = 0, newStart = 0, newLines = 0] = header
      .slice(1, 5)
      .map((number) => Number(number ?? 1));
    hunks.push({ oldStart, oldLines, newStart, newLines, heading: header[5] ?? '', lines: [] });
  }
  return hunks;
}

/** Git names the line before an empty range. */
function rangeOf(start: number, length: number): [number, number] {
  const from = length === 0 ? start : start - 1;
  return [from, from + length];
}

/** The `onto` side of the file, with just this hunk taken from the other side. */
export function applyHunk(sides: { old: Buffer; new: Buffer }, hunk: Hunk, onto: 'old' | 'new'): Buffer {
  const ranges = { old: rangeOf(hunk.oldStart, hunk.oldLines), new: rangeOf(hunk.newStart, hunk.newLines) };
  const other = onto === 'old' ? 'new' : 'old';
  const lines = linesOf(sides[onto]);
  const [from, to] = ranges[onto];
  return Buffer.concat([
    ...lines.slice(0, from),
    ...linesOf(sides[other]).slice(...ranges[other]),
    ...lines.slice(to),
  ]);
}
