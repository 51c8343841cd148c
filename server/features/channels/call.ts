// Runs an action as a paired user: with their permissions and vetoes, and with the messenger as their address.
import type { ActionName, InputOf, OutputOf } from '@/lib/contracts';
import type { Actor } from '../../platform/access';
import type { Parts } from './parts';

export function callAs<Name extends ActionName>(
  { run, stopping }: Parts,
  actor: Actor,
  name: Name,
  input: InputOf<Name>,
  body?: AsyncIterable<Uint8Array>,
): Promise<OutputOf<Name>> {
  const caller = { actor, address: actor.address ?? '', header: () => undefined, signal: stopping, body };
  return run(name, () => input, caller) as Promise<OutputOf<Name>>;
}
