// A workspace in a project's copy cannot be merged where it is: its work lands through its task.
import { SquareKanban } from 'lucide-react';
import { useRouter } from 'next/navigation';
import { useProject, useSessions } from '@/app/client/queries';
import type { MenuItem } from '@/app/ui/menu';
import type { Workspace } from '@/lib/contracts/workspaces';

/** Undefined on the project's own machine. */
export function useLandThroughTask({ id, projectId, nodeId }: Workspace): MenuItem | undefined {
  const router = useRouter();
  const project = useProject(projectId);
  const taskId = useSessions().data?.find((session) => session.workspaceId === id && session.taskId)?.taskId;
  if (!project || project.nodeId === nodeId) return undefined;
  return {
    title: 'Land through its task',
    icon: SquareKanban,
    run: () => router.push(taskId ? `/tasks/${taskId}` : `/tasks?project=${projectId}`),
  };
}
