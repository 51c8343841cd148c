// The lines below a task's title: its fields, and all else as its description.
import { BULLET, HEADING, type Line } from './lines';
import { stateIn, type Title } from './title';

export interface Remark {
  text: string;
  line: number;
}

export interface Entry extends Title {
  line: number;
  /** The description and the steps. */
  body: string;
  paths: string[];
  /** Its dependencies, as written. */
  needs: Remark[];
  /** What may not have been read as it was meant. */
  warnings: Remark[];
}

type Field = 'description' | 'needs' | 'status' | 'paths';

const NAMES = 'description|dependenc(?:y|ies)|depends on|blocked by|prerequisites?|status|paths|owns';
const FIELD = new RegExp(
  String.raw`^[ \t>]{0,8}(?:[-*+][ \t]+)?[*_]{0,2}(${NAMES})[*_]{0,2} ?:(?:\*\*|__|[*_](?!\S))?[ \t]*(.*)$`,
  'i',
);
const FIELD_HEADING = new RegExp(`^#{2,6} +(${NAMES}):?$`, 'i');
const NEXT_FIELD = new RegExp(String.raw` [|·] (?=[*_]{0,2}[\w ]{1,20}[*_]{0,2}:)`);
const LIST_ITEM = /^[ \t>]*(?:[-*+•]|\d{1,3}[.)])[ \t]+/;
const NOTHING =
  /^[*_`]{0,2}(?:(?:none|n\/a|no|nothing)[*_`]{0,2}(?:\.?$| ?[-–—(,;.] ?\D*$| dependencies)|[-–—]$|\[\]$|$)/i;
const ABOUT_ORDER = /\b(depend\w*|requires?|after|blocked)\b.{0,40}\b(feature|task) #?\d/i;

function fieldOf(name: string): Field {
  const lower = name.toLowerCase();
  return lower === 'description' || lower === 'status'
    ? lower
    : lower === 'paths' || lower === 'owns'
      ? 'paths'
      : 'needs';
}

export function isField({ text, literal }: Line): boolean {
  return !literal && FIELD.test(text);
}

/** `a/{b,c}` is two. */
function pathsIn(value: string): string[] {
  const listed = value.replaceAll('`', '').match(/(?:[^,{]|\{[^{}]{0,500}\}|\{)+/g) ?? [];
  return listed.flatMap((path) => {
    const [, before, choices, after] = /^([^{]*)\{([^{}]*,[^{}]*)\}(.*)$/.exec(path.trim()) ?? [];
    return choices ? choices.split(',').map((one) => `${before}${one.trim()}${after}`) : path.trim() || [];
  });
}

export function readSection(title: Title, line: number, lines: Line[]): Entry {
  const entry: Entry = { ...title, line, body: '', paths: [], needs: [], warnings: [] };
  const body: string[] = [];
  /** A field whose values follow on the lines below. */
  let open: { field: Field; isList: boolean; isHeading: boolean } | undefined;
  /** A later one is a step's, or a part of the description. */
  let hasStatus = false;

  /** False if the line is to stay in the description. */
  function set(field: Field, value: string, at: number): boolean {
    if (field === 'description') return !body.some(Boolean) && body.push(value) > 0;
    if (field === 'status') {
      const state = hasStatus ? undefined : stateIn(value);
      if (!state && !hasStatus)
        entry.warnings.push({
          line: at,
          text: `"${value.slice(0, 80)}" is no known status, so this task will run.`,
        });
      if (state && state !== 'open') entry.state = state;
      hasStatus = true;
      return state !== undefined;
    }
    if (NOTHING.test(value)) return true;
    if (field === 'paths') entry.paths.push(...pathsIn(value));
    else entry.needs.push({ text: value, line: at });
    return true;
  }

  /** False if it has no field. */
  function readFields(text: string, at: number): boolean {
    const pieces = text.split(NEXT_FIELD);
    if (!pieces.some((piece) => FIELD.test(piece))) return false;
    const rest = pieces.filter((piece) => {
      const [, name, value = ''] = FIELD.exec(piece) ?? [];
      if (name && !value && fieldOf(name) !== 'description')
        open = { field: fieldOf(name), isList: false, isHeading: false };
      return !name || (!open && !set(fieldOf(name), value, at));
    });
    if (rest.length > 0) body.push(rest.join(' | '));
    return true;
  }

  for (const { text, number, literal } of lines) {
    if (open && !literal && !FIELD.test(text) && !HEADING.test(text)) {
      if (!text && !open.isList) continue;
      const isItem = LIST_ITEM.test(text) && (open.isHeading || !/^\W*\[[ x]\]/i.test(text));
      const isValue = isItem || (open.isHeading && !open.isList && text !== '');
      if (isValue && set(open.field, text.replace(BULLET, '').replace(LIST_ITEM, ''), number)) {
        open.isList = true;
        continue;
      }
    }
    open = undefined;
    const heading = literal ? undefined : FIELD_HEADING.exec(text)?.[1];
    if (heading && fieldOf(heading) !== 'description')
      open = { field: fieldOf(heading), isList: false, isHeading: true };
    else if (literal || !readFields(text, number)) {
      body.push(text);
      if (!literal && HEADING.test(text) && /\d/.test(text)) hasStatus = true;
      if (!literal && ABOUT_ORDER.test(text))
        entry.warnings.push({
          line: number,
          text: 'This is not read as a dependency. Write "Dependencies: …" if it is one.',
        });
    }
  }
  while (/^([-*_]{3,})?$/.test(body.at(-1) ?? 'end')) body.pop();
  return { ...entry, body: body.join('\n').replace(/^\n+/, '') };
}
