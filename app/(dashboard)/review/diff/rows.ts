// Every file of a review as one list of rows, with the comments in their places.
import type { ChangedFile, Comment } from '@/lib/contracts/review';
import { locate } from '../comments/anchor';
import type { Draft } from '../remembered';
import { bodyOf, type FileText, type GapRow, type LineRow, type Span } from './body';
import type { Line } from './lines';

export type RemarkRow = { key: string; line: Line | undefined } & (
  { kind: 'comment'; comment: Comment } | { kind: 'draft'; draft: Draft }
);

export type Row =
  | GapRow
  | LineRow
  | RemarkRow
  | { kind: 'top' | 'header' | 'facts' | 'end'; key: string }
  | { kind: 'pending'; key: string; lines: number };

export interface Section {
  path: string;
  /** Absent when only a comment that is still to be sent keeps it here. */
  file: ChangedFile | undefined;
  text: FileText | undefined;
  isOpen: boolean;
  /** Indexes of its rows. */
  first: number;
  last: number;
}

export interface Layout {
  rows: Row[];
  sections: Section[];
  /** Indexes of the comments being written. */
  draftRows: number[];
}

export interface LayoutInput {
  files: ChangedFile[];
  texts: Map<string, FileText>;
  unfolded: Map<string, Span[]>;
  isOpen: (file: ChangedFile) => boolean;
  comments: Comment[];
  drafts: Draft[];
  split: boolean;
}

const bodies = new WeakMap<FileText, { spans?: Span[]; split: boolean; rows: (GapRow | LineRow)[] }>();

/** The same rows for the same input, so that one file's change renders no other file again. */
function cachedBody(text: FileText, spans: Span[] | undefined, split: boolean): (GapRow | LineRow)[] {
  const cached = bodies.get(text);
  if (cached && cached.spans === spans && cached.split === split) return cached.rows;
  const rows = bodyOf(text, spans ?? [], split);
  bodies.set(text, { spans, split, rows });
  return rows;
}

function withRemarks(body: Row[], comments: Comment[], drafts: Draft[]): Row[] {
  if (comments.length + drafts.length === 0) return body;
  const lines = body
    .flatMap((row) => (row.kind === 'line' ? [row.old, row.new] : []))
    .filter((line) => !!line);
  const remarks: RemarkRow[] = [
    ...comments.map((comment) => ({
      kind: 'comment' as const,
      key: comment.id,
      comment,
      line: locate(comment, lines),
    })),
    ...drafts.map((draft) => ({ kind: 'draft' as const, key: draft.key, draft, line: locate(draft, lines) })),
  ];
  const byLine = Map.groupBy(remarks, ({ line }) => line);
  const under = (row: Row): Row[] =>
    row.kind === 'line'
      ? [...new Set([row.old, row.new])].flatMap((line) => (line && byLine.get(line)) ?? [])
      : [];
  return [...(byLine.get(undefined) ?? []), ...body.flatMap((row) => [row, ...under(row)])];
}

export function layOut({ files, texts, unfolded, isOpen, comments, drafts, split }: LayoutInput): Layout {
  const commentsOn = Map.groupBy(comments, ({ path }) => path);
  const draftsOn = Map.groupBy(drafts, ({ path }) => path);
  const byPath = new Map(files.map((file) => [file.path, file]));
  const unsent = [...drafts, ...comments.filter(({ sentAt }) => !sentAt)].map(({ path }) => path);

  function rowsOf(path: string, file: ChangedFile | undefined, text: FileText | undefined): Row[] {
    if (file && !text)
      return [{ kind: 'pending', key: `${path}\0?`, lines: file.additions + file.deletions }];
    const body = text ? cachedBody(text, unfolded.get(path), split) : [];
    const rows = withRemarks(body, commentsOn.get(path) ?? [], draftsOn.get(path) ?? []);
    return text && body.length === 0 ? [{ kind: 'facts', key: `${path}\0!` }, ...rows] : rows;
  }

  // A reader at the very top holds on to this row, and so sees a file that arrives before the first.
  const layout: Layout = { rows: [{ kind: 'top', key: '' }], sections: [], draftRows: [] };
  const { rows } = layout;
  for (const path of [...new Set([...byPath.keys(), ...unsent])].sort()) {
    const file = byPath.get(path);
    const text = file && texts.get(path);
    const open = !file || isOpen(file);
    const first = rows.push({ kind: 'header', key: `${path}\0` }) - 1;
    if (open) {
      for (const row of rowsOf(path, file, text)) {
        if (row.kind === 'draft') layout.draftRows.push(rows.length);
        rows.push(row);
      }
      rows.push({ kind: 'end', key: `${path}\0.` });
    }
    layout.sections.push({ path, file, text, isOpen: open, first, last: rows.length - 1 });
  }
  return layout;
}

/** The index of the section that a row is in. */
export function sectionAt({ sections }: Layout, row: number): number {
  let [low, high] = [0, sections.length - 1];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if ((sections[middle]?.first ?? 0) <= row) low = middle;
    else high = middle - 1;
  }
  return low;
}
