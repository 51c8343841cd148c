// Patterns for files: a path, which covers all below it, where `*` is any part of a name and `**` any folders.
import { DroverError } from '@/lib/errors';

const namesOf = (pattern: string): string[] => pattern.split('/').filter((name) => name && name !== '.');

export function cleanPatterns(patterns: string[]): string[] {
  const clean = patterns.map((given) => {
    const names = namesOf(given.replaceAll('\\', '/').normalize());
    if (!names.includes('..')) return names.join('/') || '**';
    throw new DroverError('invalid_input', `${given} leads out of the project.`, 'Write it without `..`.');
  });
  return [...new Set(clean)];
}

/** Without a regular expression, which many stars could make take for ever. */
function fits(pattern: string, name: string): boolean {
  const [first = '', ...rest] = pattern.split('*');
  const last = rest.pop();
  if (last === undefined) return pattern === name;
  let at = name.startsWith(first) ? first.length : -1;
  for (const part of rest) if (at >= 0) at = (at = name.indexOf(part, at)) < 0 ? -1 : at + part.length;
  return at >= 0 && name.length - at >= last.length && name.endsWith(last);
}

export function covers(pattern: string, path: string): boolean {
  const names = path.normalize().split('/');
  // How many names of the path the pattern so far can have taken.
  let taken = [0];
  for (const part of namesOf(pattern)) {
    const from = taken[0];
    if (from === undefined) return false;
    taken =
      part === '**'
        ? Array.from({ length: names.length - from + 1 }, (_, more) => from + more)
        : taken.filter((at) => at < names.length && fits(part, names[at] ?? '')).map((at) => at + 1);
  }
  return taken.length > 0;
}

function mayShareName(a: string, b: string): boolean {
  if (!a.includes('*') || !b.includes('*')) return fits(a, b) || fits(b, a);
  const [[startA = '', ...restA], [startB = '', ...restB]] = [a.split('*'), b.split('*')];
  const [endA = '', endB = ''] = [restA.at(-1), restB.at(-1)];
  return (
    (startA.startsWith(startB) || startB.startsWith(startA)) && (endA.endsWith(endB) || endB.endsWith(endA))
  );
}

/** Whether one file could be covered by both. */
function mayShareFile(a: string, b: string): boolean {
  const others = namesOf(b);
  for (const [index, name] of namesOf(a).entries()) {
    const other = others[index];
    if (other === undefined || name === '**' || other === '**') return true;
    if (!mayShareName(name, other)) return false;
  }
  return true;
}

export function overlap(some: string[], others: string[]): boolean {
  return some.some((a) => others.some((b) => mayShareFile(a, b)));
}
