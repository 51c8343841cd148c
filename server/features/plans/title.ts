// What the first line of a task says: its number, its title, and whether it is done.

export type State = 'open' | 'done' | 'cancelled';

export interface Title {
  title: string;
  /** As the file counts it, if it does: 2, 2.1 or 2a. */
  number: string | undefined;
  /** It starts with "Feature" or the like. */
  isLabelled: boolean;
  state: State;
}

export const NUMBER = String.raw`\d+(?:\.\d+)*[a-z]?(?![\p{L}\p{N}])`;
const LABEL = String.raw`(?:feature|task|story)(?:[ \t]*#?(${NUMBER})[ \t]*[:.)–—-]?|[ \t]*:)`;
const LABELLED = new RegExp(`^${LABEL}`, 'iu');
const NUMBERED = /^(?:(\d+(?:\.\d+)+)[.):]?|(\d+[a-z]?)[.):])(?=[ \t])/i;

const WORDS: [State, RegExp][] = [
  ['done', /^(done|completed?|finished|merged|landed|shipped|implemented|x)$/],
  ['cancelled', /^(cancell?ed|dropped|skipped|rejected|won'?t ?(do|fix))$/],
  [
    'open',
    /^(to ?do|open|new|pending|planned|ready|wip|not (started|done)|in[ _-]progress|blocked|queued|running|review|landing|failed)$/,
  ],
];

/** Undefined unless all of it is a word for a state, but for marks, a date or a remark in brackets. */
export function stateIn(given: string): State | undefined {
  if (given.length > 200) return undefined;
  const words = given
    .toLowerCase()
    .replace(/(?<=\S) ?(\([^()]*\)| [-–—] .*|(on )?\d{4}-\d\d-\d\d)$/, '')
    .replace(/^[^\p{L}]+|[^\p{L}]+$/gu, '');
  if (!words) return /[✅✔✓]/u.test(given) ? 'done' : /^\[? ?\]?$/.test(given) ? 'open' : undefined;
  return WORDS.find(([, pattern]) => pattern.test(words))?.[0];
}

export function readTitle(given: string): Title {
  let title = given.trim();
  let state: State = 'open';
  function unwrap(): void {
    const [, marks, inner] = /^(\*\*|__|~~)((?:(?!\1).)+)\1$/.exec(title) ?? [];
    if (marks === '~~' && state === 'open') state = 'cancelled';
    title = inner ?? title;
  }
  function take(pattern: RegExp): RegExpExecArray | null {
    const found = pattern.exec(title);
    if (found) title = (title.slice(0, found.index) + title.slice(found.index + found[0].length)).trim();
    return found;
  }
  function takeMark(pattern: RegExp): void {
    const mark = pattern.exec(title)?.[0];
    // "(x)" and "(new)" at the end are more likely a part of the title.
    const said =
      mark && !/^\((x|new|ready|review|landing|open| ?)\)$/i.test(mark)
        ? stateIn(mark.replace(/^\((.*)\)$/, '$1'))
        : undefined;
    if (said) take(pattern);
    if (said && said !== 'open') state = said;
  }
  const atStart = /^(\[[^[\]]{1,20}\](?!\()|[✅✔✓]\uFE0F?)/u;

  unwrap();
  takeMark(atStart);
  const label = take(LABELLED);
  const number = (label ?? take(NUMBERED))?.slice(1).find(Boolean)?.toLowerCase();
  takeMark(atStart);
  takeMark(/(\[[^[\]]{1,20}\]|\([^()]{1,20}\)|[✅✔✓]\uFE0F?)$/u);
  unwrap();
  title = title.replace(/[\s\p{Cc}]+/gu, ' ') || (number && label?.[0].replace(/[\s:]+$/, '')) || '';
  return { title, number, isLabelled: label !== null, state };
}
