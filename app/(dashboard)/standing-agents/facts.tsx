// What lists and headings say about a standing agent.
import { CloudAlert, CloudCheck, CloudUpload } from 'lucide-react';
import type { ReactNode } from 'react';
import { useAgent, useProject } from '@/app/client/queries';
import { Mark } from '@/app/ui/mark';
import type { StandingAgent } from '@/lib/contracts/standing';
import type { Initiative } from '@/lib/standing';

export const HOME = '/standing-agents';

export const INITIATIVE_WORDS: Record<Initiative, { title: string; text: string }> = {
  asks: { title: 'Asks first', text: 'It reads and takes notes. You approve each edit, command and task.' },
  edits: {
    title: 'Edits freely',
    text: 'It edits files in its workspace. You approve each command and task.',
  },
  acts: { title: 'Acts by itself', text: 'It runs commands and queues tasks, and asks nobody.' },
};

export function useFacts({ projectId, onItsOwn, agent, initiative }: StandingAgent): string[] {
  const project = useProject(projectId);
  const where = onItsOwn || !projectId ? 'On its own' : (project?.name ?? '');
  const owner = project && project.access !== 'own' ? ` (${project.ownerName})` : '';
  return [
    where + owner,
    useAgent(agent, project?.nodeId)?.name ?? agent,
    INITIATIVE_WORDS[initiative].title,
  ].filter(Boolean);
}

export function RemoteMark({ remote }: Pick<StandingAgent, 'remote'>): ReactNode {
  if (!remote) return null;
  if (remote.problem) return <Mark icon={CloudAlert} tone="danger" text="Push failed" />;
  if (remote.pending) return <Mark icon={CloudUpload} tone="plain" text="Pushing" />;
  return <Mark icon={CloudCheck} tone="plain" text="Pushed" />;
}
