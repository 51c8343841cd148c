// Changing things on the server, and which reads go stale when something changes.
import type { ActionName, InputOf, OutputOf } from '@/lib/contracts';
import { api, hasCode } from './api';
import { goToLogin } from './login';
import { refresh } from './queries';

const SESSION_READS: ActionName[] = ['sessions.list', 'sessions.get'];
const STALE_READS: Record<string, ActionName[]> = {
  session: SESSION_READS,
  project: ['projects.list', 'workspaces.list', 'folders.list', ...SESSION_READS],
};

/** Takes an event's type or an action's name: `session.exited` and `sessions.kill` touch the same reads. */
export function staleReads(cause: string): ActionName[] {
  return STALE_READS[cause.replace(/s?\..*/, '')] ?? [];
}

/** Resolves once the page shows the result, so a caller can go straight to what it made. */
export async function change<Name extends ActionName>(
  name: Name,
  input: InputOf<Name>,
  signal?: AbortSignal,
): Promise<OutputOf<Name>> {
  try {
    const output = await api.call(name, input, { signal });
    await refresh(staleReads(name));
    return output;
  } catch (error) {
    if (hasCode(error, 'unauthenticated')) goToLogin();
    throw error;
  }
}
