// Changing things on the server, and which reads go stale when something changes.
import type { ActionName, InputOf, OutputOf } from '@/lib/contracts';
import { api, hasCode } from './api';
import { goToLogin } from './login';
import { refresh } from './queries';

const SESSION_READS: ActionName[] = ['sessions.list', 'sessions.get'];
const WORKSPACE_READS: ActionName[] = ['workspaces.list', 'workspaces.get', 'workspaces.listImportable'];
/** What shows the files of a workspace. A diff is read by its version, so it never goes stale. */
const CONTENT_READS: ActionName[] = [
  'files.list',
  'files.read',
  'files.search',
  'changes.list',
  'workspaces.summary',
];
const CHECKPOINT_READS: ActionName[] = ['checkpoints.list', ...CONTENT_READS];
const STALE_READS: Record<string, ActionName[]> = {
  session: SESSION_READS,
  project: ['projects.list', 'folders.list', ...WORKSPACE_READS, ...SESSION_READS],
  workspace: ['workspaces.log', ...WORKSPACE_READS, ...CONTENT_READS, ...SESSION_READS],
  file: CONTENT_READS,
  change: CHECKPOINT_READS,
  checkpoint: CHECKPOINT_READS,
  comment: ['comments.list'],
  git: ['git.log', 'git.branches', 'git.remotes', ...WORKSPACE_READS, ...CHECKPOINT_READS],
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
