// Reads the rows of names and values that a person has edited.
import { DroverError } from '@/lib/errors';

/** Empty rows are left out. A name that is there twice is refused, since one value would be lost. */
export function namedValues<Value>(rows: [name: string, value: Value][]): Map<string, Value> {
  const values = new Map<string, Value>();
  for (const [typed, value] of rows) {
    const name = typed.trim();
    if (!name && value)
      throw new DroverError('invalid_input', 'A value has no name.', 'Name it, or remove it.');
    if (values.has(name))
      throw new DroverError('invalid_input', `${name} is there twice.`, 'Remove one of them.');
    if (name) values.set(name, value);
  }
  return values;
}
