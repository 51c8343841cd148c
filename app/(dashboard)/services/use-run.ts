// Starting and stopping a workspace's services. Starting asks first in a project that is not trusted.
import { Play, RotateCw, CircleStop } from 'lucide-react';
import { change } from '@/app/client/changes';
import { useCan } from '@/app/client/permissions';
import { useProject } from '@/app/client/queries';
import { attempt } from '@/app/ui/toast';
import type { Workspace } from '@/lib/contracts/workspaces';
import { askToTrust } from '../projects/project-actions';
import type { Command } from '../shell/commands';
import { isOnDisk } from '../workspaces/naming';

/** Without `names`, it is all of them. */
type Act = (names?: string[]) => Promise<unknown>;

export interface Run {
  start: Act;
  restart: Act;
  stop: Act;
}

/** Undefined for someone who may not. `onStarted` is not called if the question of trust is declined. */
export function useRun(workspace: Workspace | undefined, onStarted?: () => void): Run | undefined {
  const project = useProject(workspace?.projectId ?? '');
  if (!useCan()('sessions:write') || !workspace || !isOnDisk(workspace)) return undefined;
  const { id } = workspace;

  function onceTrusted(action: 'services.startAll' | 'services.restartAll'): Act {
    return async (names) => {
      const work = (): Promise<void> => change(action, { id, names }).then(() => onStarted?.());
      return project?.trusted === false ? askToTrust(project, work) : work();
    };
  }

  return {
    start: onceTrusted('services.startAll'),
    restart: onceTrusted('services.restartAll'),
    stop: (names) => change('services.stopAll', { id, names }),
  };
}

export function useServiceCommands(workspace: Workspace | undefined, onStarted: () => void): Command[] {
  const run = useRun(workspace, onStarted);
  if (!run) return [];
  return [
    { title: 'Services: Run all', icon: Play, run: () => attempt(run.start()) },
    { title: 'Services: Restart all', icon: RotateCw, run: () => attempt(run.restart()) },
    { title: 'Services: Stop all', icon: CircleStop, run: () => attempt(run.stop()) },
  ];
}
