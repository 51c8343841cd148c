// Finding files by name, and text in files.
import { isUtf8 } from 'node:buffer';
import { basename } from 'node:path';
import fuzzysort from 'fuzzysort';
import iconv from 'iconv-lite';
import type { OutputOf, ParsedInputOf } from '@/lib/contracts';
import type { SearchMatch } from '@/lib/contracts/files';
import { LIMITS } from '@/lib/limits';
import { nameFromBytes } from '../../platform/file-names';
import { ripgrep, type Scope } from './ripgrep';

/** Ranked a few at a time, so that a huge repository never holds up a keystroke in a terminal. */
const BATCH_PATHS = 1000;
const SHOWN_CHARS = { before: 60, match: 200, after: 160 };

interface Ranked {
  path: string;
  matched: number[];
  score: number;
}

/** Far cheaper than ranking. Accents are left to the ranking, which sees through them. */
function mayMatch(letters: string[], path: string): boolean {
  const lower = path.toLowerCase();
  return /[^\0-\x7f]/.test(path) || letters.every((letter) => lower.includes(letter));
}

function rank(query: string, paths: string[]): Ranked[] {
  if (!query) return paths.map((path) => ({ path, matched: [], score: -path.split('/').length }));
  const ranked = fuzzysort
    .go(query, paths, { limit: 0, threshold: 0 })
    .map(({ target: path, indexes, score }) => ({ path, matched: [...indexes], score }));
  for (const each of ranked) {
    // What people type is mostly the file's own name.
    const name = basename(each.path);
    const inName = fuzzysort.single(query, name);
    if (!inName) continue;
    each.score += inName.score;
    each.matched = inName.indexes.map((index) => index + each.path.length - name.length);
  }
  fuzzysort.cleanup();
  return ranked;
}

export async function findFiles(scope: Scope, query: string): Promise<OutputOf<'files.find'>> {
  const letters = query.toLowerCase().match(/[a-z0-9]/g) ?? [];
  let best: Ranked[] = [];
  let batch: string[] = [];
  function flush(): void {
    best = [...best, ...rank(query, batch)]
      .sort((a, b) => b.score - a.score || (a.path < b.path ? -1 : 1))
      .slice(0, LIMITS.foundFiles + 1);
    batch = [];
  }
  const isComplete = await ripgrep(scope, ['--files', '--null'], '\0', (record) => {
    const path = nameFromBytes(record).slice('./'.length);
    if (mayMatch(letters, path) && batch.push(path) === BATCH_PATHS) flush();
    return true;
  });
  flush();
  return {
    files: best.slice(0, LIMITS.foundFiles),
    truncated: !isComplete || best.length > LIMITS.foundFiles,
  };
}

/** ripgrep gives base64 for what is not UTF-8. */
type Data = { text: string } | { bytes: string };

interface MatchRecord {
  path: Data;
  lines: Data;
  line_number: number;
  submatches: { start: number; end: number }[];
}

function bytesOf(data: Data): Buffer {
  return 'text' in data ? Buffer.from(data.text) : Buffer.from(data.bytes, 'base64');
}

function toMatch({ path, lines, line_number: line, submatches }: MatchRecord): SearchMatch {
  const bytes = bytesOf(lines);
  const { start, end } = submatches[0] ?? { start: 0, end: 0 };
  const encoding = isUtf8(bytes) ? 'utf-8' : 'windows-1252';
  const part = (from: number, to?: number): string => iconv.decode(bytes.subarray(from, to), encoding);
  const before = part(0, start);
  return {
    path: nameFromBytes(bytesOf(path)).slice('./'.length),
    line,
    column: before.length + 1,
    before: before.slice(-SHOWN_CHARS.before).toWellFormed(),
    match: part(start, end).slice(0, SHOWN_CHARS.match).toWellFormed(),
    after: part(end).slice(0, SHOWN_CHARS.after).trimEnd().toWellFormed(),
  };
}

export async function searchText(
  scope: Scope,
  { query, regex, matchCase, wholeWord, glob = '', includeIgnored }: ParsedInputOf<'files.search'>,
): Promise<OutputOf<'files.search'>> {
  // A comma between braces belongs to its glob.
  const globs = glob.split(/,(?![^{]*\})/).map((each) => each.trim());
  const args = [
    ...['--json', '--crlf', `--max-filesize=${LIMITS.searchFileBytes}`, '--regexp', query],
    regex ? '--engine=auto' : '--fixed-strings',
    matchCase ? '--case-sensitive' : '--ignore-case',
    ...(wholeWord ? ['--word-regexp'] : []),
    ...(includeIgnored ? ['--no-ignore'] : []),
    ...globs.filter(Boolean).map((each) => `--iglob=${each}`),
  ];
  const matches: SearchMatch[] = [];
  const isComplete = await ripgrep(scope, args, '\n', (record) => {
    const { type, data } = JSON.parse(record.toString()) as { type: string; data: MatchRecord };
    if (type !== 'match') return true;
    if (matches.length === LIMITS.searchMatches) return false;
    matches.push(toMatch(data));
    return true;
  });
  matches.sort((a, b) => (a.path === b.path ? a.line - b.line : a.path < b.path ? -1 : 1));
  return { matches, truncated: !isComplete };
}
