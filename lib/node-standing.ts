// One word for where a node stands.
import type { Node } from './contracts/nodes';

export type NodeStanding = 'online' | 'draining' | 'drained' | 'offline';

/** Only an admin's details can tell that nothing runs. */
export function nodeStanding({ online, draining, details }: Node): NodeStanding {
  if (!online) return 'offline';
  if (!draining) return 'online';
  return details?.tasks === 0 && details.sessions === 0 ? 'drained' : 'draining';
}
