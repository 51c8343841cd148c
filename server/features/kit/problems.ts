// What is wrong with an item: collected while it is read, so that one mistake does not hide the other items.
import type { KitProblem } from '@/lib/contracts/kit';
import { DroverError } from '@/lib/errors';
import { explain } from '../../platform/errors';
import { storable } from '../../platform/events';

export function oneLine(text: string, maxChars: number): string {
  const line = text.replace(/\s+/g, ' ').trim();
  return storable(line.length > maxChars ? `${line.slice(0, maxChars - 1)}…` : line);
}

export const warning = (message: string, hint: string): KitProblem => ({
  level: 'warning',
  message: storable(message),
  hint,
});

export const mistake = (message: string, hint: string): DroverError =>
  new DroverError('invalid_config', message, hint);

export function asProblem(thrown: unknown): KitProblem {
  const { message, hint = '' } = explain(thrown);
  return { level: 'error', message, hint };
}
