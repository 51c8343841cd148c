// A service's environment as rows that a person edits.
import type { Pair } from '@/app/ui/pair-fields';
import { DroverError } from '@/lib/errors';

export type { Pair };

/** Empty rows are left out. A name that is there twice is refused, since one value would be lost. */
export function envOf(pairs: Pair[], service: string): Record<string, string> {
  const filled = pairs
    .map(([name, value]): Pair => [name.trim(), value])
    .filter(([name, value]) => name || value);
  const names = filled.map(([name]) => name);
  if (names.includes(''))
    throw new DroverError('invalid_input', `A variable of ${service} has no name.`, 'Name it, or remove it.');
  const twice = names.find((name, index) => names.indexOf(name) !== index);
  if (twice) throw new DroverError('invalid_input', `${service} sets ${twice} twice.`, 'Remove one of them.');
  return Object.fromEntries(filled);
}
