// Any answer, for a person: a list as a table, and an object as a field a line.
import { formatAge } from '@/lib/format';
import { isKind } from '@/lib/references';
import { clock, shortId, table } from '../output';
import { cutToWidth, padToWidth, widest } from '../width';
import { kebab } from './spec';

export interface View {
  /** What the area's items are, such as `task`. */
  noun: string;
  width: number;
  /** Names by id. */
  projects: Map<string, string>;
}

type Row = Record<string, unknown>;

/** These come first in a table, and the others follow while there is room. */
const LEADING =
  'id key name username title branch type role status unreachable machine value text owner cpuPercent memoryBytes projectId path createdAt'.split(
    ' ',
  );
const CELL_CHARS = 48;
const TIME = /^\d{4}-\d\d-\d\dT[\d:.]+Z$/;

export function isRecord(value: unknown): value is Row {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function isEmpty(value: unknown): boolean {
  return (
    value === null ||
    value === undefined ||
    value === '' ||
    (typeof value === 'object' && Object.keys(value).length === 0)
  );
}

function pairsOf(record: Row): string {
  const known = Object.entries(record).filter(([, value]) => !isEmpty(value));
  return known.map(([key, value]) => `${key}=${plain(value)}`).join(' ');
}

function plain(value: unknown): string {
  if (typeof value === 'boolean') return value ? 'yes' : 'no';
  if (Array.isArray(value)) return value.map(plain).join(', ');
  if (isRecord(value)) return plain(value.name ?? value.message ?? pairsOf(value));
  return typeof value === 'string' || typeof value === 'number' ? String(value) : '';
}

function cell(key: string, value: unknown, { noun, projects }: View): string {
  const text = plain(value).replace(/\s+/g, ' ');
  if (key === 'projectId') return projects.get(text) ?? shortId(text);
  // An id is cut only where its start will do in a command.
  if ((key === 'id' || key.endsWith('Id')) && text.includes('_')) return text;
  if (key === 'id' || key.endsWith('Id'))
    return isKind(key === 'id' ? noun : (kebab(key).split('-').at(-2) ?? '')) ? shortId(text) : text;
  if (TIME.test(text))
    return Date.parse(text) > Date.now() + 1000 ? clock(text) : `${formatAge(text, Date.now())} ago`;
  const isName = ['key', 'name', 'path', 'branch'].includes(key);
  return isName ? text : cutToWidth(text, CELL_CHARS);
}

function tableOf(rows: Row[], view: View): string {
  const keys = [...new Set(rows.flatMap((row) => Object.keys(row)))];
  const ordered = [
    ...LEADING.filter((key) => keys.includes(key)),
    // Other things' ids are wide, and say least.
    ...keys
      .filter((key) => !LEADING.includes(key))
      .sort((a, b) => Number(a.endsWith('Id')) - Number(b.endsWith('Id'))),
  ];
  const columns: string[][] = [];
  let room = view.width + 2;
  for (const key of ordered) {
    if (rows.every((row) => isEmpty(row[key]) || row[key] === false)) continue;
    const short = key.replace(/(.)(Id|At)$/, '$1');
    const heading = kebab(keys.includes(short) ? key : short).toUpperCase();
    const column = [heading, ...rows.map((row) => cell(key, row[key], view))];
    const width = widest(column) + 2;
    if (width > room && columns.length >= 3) continue;
    room -= width;
    columns.push(column);
  }
  return table((columns[0] ?? []).map((_, line) => columns.map((column) => column[line] ?? '')));
}

/** Undefined if it fits on its field's line. */
function blockOf(value: unknown, view: View): string | undefined {
  if (isRecord(value)) return fieldsOf(value, view);
  if (Array.isArray(value) && value.every(isRecord)) return tableOf(value, view);
  if (Array.isArray(value) && plain(value).length > CELL_CHARS) return value.map(plain).join('\n');
  return plain(value).includes('\n') ? plain(value).trimEnd() : undefined;
}

function fieldsOf(object: Row, view: View): string {
  const entries = Object.entries(object).filter(([, value]) => !isEmpty(value));
  const width = widest(entries.map(([key]) => key));
  const inner = { ...view, noun: '', width: view.width - 2 };
  return entries
    .map(([key, value]) => {
      const block = blockOf(value, inner);
      return block === undefined
        ? `${padToWidth(key, width)}  ${plain(value)}`
        : `${key}\n${block.replace(/^/gm, '  ')}`;
    })
    .join('\n');
}

export function render(answer: unknown, view: View): string {
  if (!isRecord(answer)) return blockOf(answer, view) ?? plain(answer);
  const { items, nextCursor: _cursor, ok: _ok, ...rest } = answer;
  if (!Array.isArray(items)) return fieldsOf(answer.ok === true ? rest : answer, view) || 'Done.';
  const list = items.length === 0 ? 'None.' : (blockOf(items, view) ?? plain(items));
  return [list, fieldsOf(rest, view)].filter(Boolean).join('\n\n');
}
