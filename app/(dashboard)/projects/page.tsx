'use client';
// Every project.
import { Folder, FolderPlus, Plus } from 'lucide-react';
import Link from 'next/link';
import type { ReactNode } from 'react';
import { useCan } from '@/app/client/permissions';
import { useProjects, useSessions } from '@/app/client/queries';
import { Button } from '@/app/ui/button';
import { List } from '@/app/ui/list';
import { Menu } from '@/app/ui/menu';
import { PageFrame } from '@/app/ui/page-frame';
import { EmptyState } from '@/app/ui/states';
import type { Project } from '@/lib/contracts/projects';
import { UrgentIcon } from '../home/urgent-icon';
import { MachineMark } from '../machines/machine-mark';
import { Whose } from '../sharing/whose';
import { openAddProject, projectActions, runningIn } from './project-actions';

function ProjectRow({ project }: { project: Project }): ReactNode {
  const sessions = useSessions().data?.filter(({ projectId }) => projectId === project.id) ?? [];
  const running = runningIn(project, sessions);
  return (
    <li className="relative flex items-center gap-3 py-2.5 pr-1.5 pl-3.5 hover:bg-hover">
      <Folder className="text-muted" />
      <div className="grid flex-1 grid-cols-1">
        <Link href={`/projects/${project.id}`} prefetch={false} className="stretched truncate font-medium">
          {project.name}
        </Link>
        <span className="truncate text-xs text-muted">{project.path}</span>
      </div>
      <MachineMark nodeId={project.nodeId} short />
      <Whose project={project} short />
      <UrgentIcon projectId={project.id} />
      {running > 0 && <span className="text-xs whitespace-nowrap text-muted">{running} running</span>}
      <Menu label={`Actions for ${project.name}`} groups={projectActions(project, sessions, useCan())} />
    </li>
  );
}

export default function ProjectsPage(): ReactNode {
  const mayAdd = useCan()('projects:write');
  return (
    <PageFrame
      title="Projects"
      actions={
        mayAdd && (
          <Button variant="primary" icon={Plus} onClick={openAddProject}>
            Add a project
          </Button>
        )
      }
    >
      <List
        query={useProjects()}
        empty={
          <EmptyState
            icon={FolderPlus}
            title="No projects yet"
            text={
              mayAdd
                ? 'Add a folder, clone a repository, or start from nothing.'
                : 'Those that others share with you appear here.'
            }
          />
        }
      >
        {(project) => <ProjectRow key={project.id} project={project} />}
      </List>
    </PageFrame>
  );
}
