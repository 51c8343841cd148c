// Checks what an extension has declared while it loaded.
import { type Declarations, declarations } from '@/lib/contracts/extensions';
import { mistakesIn, validate } from '@/lib/validation';
import { isVetoable, whyNot } from './reach';

function requireOnce(kind: string, names: string[]): void {
  const twice = names.find((name, index) => names.indexOf(name) < index);
  if (twice) throw new Error(`It adds the ${kind} ${twice} twice.`);
}

/** `isTaken` says whether Drover or another extension has an agent of that id. */
export function readDeclarations(given: unknown, isTaken: (agentId: string) => boolean): Declarations {
  const { data, error } = validate(declarations, given);
  if (!data) throw new Error(`It declares something wrongly: ${mistakesIn(error)}`);
  const agentIds = data.agents.map(({ id }) => id);
  requireOnce('agent', agentIds);
  requireOnce(
    'action',
    data.actions.map(({ action }) => action),
  );
  const taken = agentIds.find(isTaken);
  if (taken) throw new Error(`There is an agent ${taken} already.`);
  // A misspelt name would be a veto that never runs.
  for (const name of data.vetoes.flatMap(({ actions }) => actions))
    if (name !== '*' && !isVetoable(name)) throw new Error(`It cannot veto that. ${whyNot(name)}`);
  return data;
}
