// Which actions an extension can call and veto.
import { type Action, isRaw, READ_ONLY } from '@/lib/action';
import { type ActionName, actions } from '@/lib/contracts';

/** As `Reserved` in lib/extension.ts. */
const RESERVED = /^(auth|devices|keys|push)\.|^extensions\.(?!(run|actions)$)/;

const isAction = (name: unknown): name is ActionName =>
  typeof name === 'string' && Object.hasOwn(actions, name);

export const isVetoable = (name: unknown): name is ActionName => isAction(name) && !RESERVED.test(name);

export function isCallable(name: unknown): name is ActionName {
  if (!isVetoable(name)) return false;
  const { upload, output }: Action = actions[name];
  return !upload && !isRaw(output);
}

export function onlyReads(name: ActionName): boolean {
  const { method, audit }: Action = actions[name];
  return method === 'GET' || audit === READ_ONLY;
}

/** For a name that is out of reach. */
export function whyNot(name: unknown): string {
  if (!isAction(name)) return `There is no action ${String(name)}.`;
  if (RESERVED.test(name)) return `${name} is for people alone.`;
  return `${name} sends or gives a stream, which an extension cannot.`;
}

export function guards(names: string[], action: ActionName): boolean {
  return names.includes(action) || (names.includes('*') && isVetoable(action) && !onlyReads(action));
}
