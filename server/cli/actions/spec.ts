// An action as the command line knows it: plain data, with no schema.
import type { ActionName } from '@/lib/contracts';
import type { Kind } from '@/lib/references';
import type { Route } from '@/lib/route';

export type ValueType = 'text' | 'number' | 'boolean' | 'list' | 'pairs' | 'json';

export interface Field {
  name: string;
  /** With no dashes before it. */
  flag: string;
  type: ValueType;
  required: boolean;
  nullable: boolean;
  /** It is the thing acted on, so it is an argument and has no flag. */
  subject: boolean;
  /** Its value names one of these. `scoped` leaves the kind to the field `scope`. */
  refers?: Kind | 'scoped';
  /** Left out, it is the current folder's project or workspace. */
  inferred: boolean;
  secret: boolean;
  choices?: string[];
  description?: string;
  /** Of a value that is given as JSON, such as `{id, name?}[]`. */
  shape?: string;
  default?: unknown;
}

export interface Spec extends Route {
  name: ActionName;
  summary: string;
  /** Of an answer that is not JSON. */
  mediaType?: string;
  paged: boolean;
  /** Those of the path come first, in its order. */
  fields: Field[];
}

export function kebab(name: string): string {
  return name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`).replaceAll('.', '-');
}

/** `tasks.followUp` is `drover tasks follow-up`. */
export function wordsFor(name: string): { area: string; verb: string } {
  const dot = name.indexOf('.');
  return { area: kebab(name.slice(0, dot)), verb: kebab(name.slice(dot + 1)) };
}

/** Those that can be given without a flag, in their order. A list takes all that is left, so it ends them. */
export function positionals({ fields }: Spec): Field[] {
  const all = fields.filter((field) => field.subject || (field.required && !field.inferred && !field.secret));
  const lists = all.filter(({ type }) => type === 'list');
  return [...all.filter(({ type }) => type !== 'list' && type !== 'pairs'), ...lists.slice(0, 1)];
}

/** What stands for its value in the help. Completion goes by this too. */
export function placeholder({ refers, flag }: Field): string {
  return refers === 'scoped' ? 'owner' : (refers ?? flag);
}
