// Starts a session in a workspace of its own, as one step.
import { api } from '@/app/client/api';
import { change } from '@/app/client/changes';
import { refresh } from '@/app/client/queries';
import type { InputOf } from '@/lib/contracts';
import type { Session } from '@/lib/contracts/sessions';
import { startSession } from '../sessions/start-session';
import { choosePlace } from './draft';

export type Work = Omit<InputOf<'sessions.create'>, 'workspaceId'>;

export async function startInNewWorkspace(
  projectId: string,
  base: string | undefined,
  work: Work,
): Promise<Session> {
  const prompt = work.prompt ?? work.command?.join(' ');
  const { id } = await api.call('workspaces.create', { projectId, base, prompt });
  try {
    const [session] = await Promise.all([
      startSession({ ...work, workspaceId: id }),
      refresh(['workspaces.list']),
    ]);
    return session;
  } catch (error) {
    // Nobody has worked there, so nothing is lost. If it cannot be deleted, the next try uses it.
    await change('workspaces.delete', { id, force: true }).catch(() => choosePlace(projectId, id));
    throw error;
  }
}
