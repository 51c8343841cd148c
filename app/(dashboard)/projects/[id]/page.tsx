'use client';
// One project: start work in it, and find its sessions.
import {
  Activity,
  Blocks,
  Database,
  FolderX,
  Mail,
  ShieldAlert,
  SlidersHorizontal,
  SquareKanban,
  Tag,
} from 'lucide-react';
import dynamic from 'next/dynamic';
import { useParams, useRouter } from 'next/navigation';
import type { ReactNode } from 'react';
import { useAddressQuery } from '@/app/client/address';
import { useMachines } from '@/app/client/machines';
import { useCan } from '@/app/client/permissions';
import { useProjects, useSessions } from '@/app/client/queries';
import { Button, ButtonLink } from '@/app/ui/button';
import { Choice, Select } from '@/app/ui/fields';
import { Menu } from '@/app/ui/menu';
import { PageFrame } from '@/app/ui/page-frame';
import { EmptyState, Loaded, Note, Nothing } from '@/app/ui/states';
import type { Project } from '@/lib/contracts/projects';
import { StartBox } from '../../home/start-box';
import { MachineMark } from '../../machines/machine-mark';
import { SessionList } from '../../sessions/session-list';
import { byUrgency } from '../../sessions/session-state';
import { Whose } from '../../sharing/whose';
import { useCommands } from '../../shell/commands';
import { Variables } from '../../variables/variables';
import { ProjectWorkspaces } from '../../workspaces/project-workspaces';
import { ChatSettings } from '../chat-settings';
import { askToTrust, projectActions } from '../project-actions';

const TagActions = dynamic(async () => (await import('../../sessions/driving/tag-actions')).TagActions);
const ProjectMachines = dynamic(
  async () => (await import('../../machines/project-machines')).ProjectMachines,
);

const VIEWS = [
  { value: '', label: 'Sessions' },
  { value: 'archived', label: 'Archived' },
] as const;

function ProjectSessions({ project }: { project: Project }): ReactNode {
  const [query, setQuery] = useAddressQuery();
  const archived = query.get('view') === 'archived';
  const tag = query.get('tag') ?? '';
  const list = useSessions(archived ? { projectId: project.id, archived } : {});
  const sessions = list.data?.filter(({ projectId }) => projectId === project.id) ?? [];
  const tags = [...new Set([tag, ...sessions.flatMap((session) => session.tags)])].filter(Boolean).sort();
  const shown = byUrgency(sessions.filter((session) => !tag || session.tags.includes(tag)));
  const running = shown.filter(({ status }) => status === 'running');
  const mayStart = useCan()('sessions:write');
  const mayDrive = mayStart && tag && running.length > 0;

  function empty(): ReactNode {
    if (tag) return <Nothing>No session has this tag.</Nothing>;
    if (archived)
      return (
        <Nothing>
          Nothing is archived. An archived session keeps its messages, or its screen and log, here.
        </Nothing>
      );
    return <Nothing>No sessions yet.{mayStart && ' Start one above.'}</Nothing>;
  }

  return (
    <section aria-label="Sessions" className="grid grid-cols-1 gap-2.5">
      <div className="flex items-center justify-between gap-2">
        <Choice
          label="Show"
          value={archived ? 'archived' : ''}
          options={VIEWS}
          onChange={(view) => setQuery({ view })}
        />
        {tags.length > 0 && (
          <Select label="Tag" icon={Tag} value={tag} onChange={(value) => setQuery({ tag: value })}>
            <option value="">Any tag</option>
            {tags.map((each) => (
              <option key={each} value={each}>
                {each}
              </option>
            ))}
          </Select>
        )}
      </div>
      {mayDrive && <TagActions tag={tag} projectId={project.id} sessions={running} />}
      <Loaded query={list}>
        {() => (shown.length > 0 ? <SessionList sessions={shown} within="project" /> : empty())}
      </Loaded>
    </section>
  );
}

export default function ProjectPage(): ReactNode {
  const { id } = useParams<{ id: string }>();
  const router = useRouter();
  const can = useCan();
  const projects = useProjects();
  const sessions = useSessions().data ?? [];
  const hasSeveral = useMachines().length > 0;
  const project = projects.data?.find((each) => each.id === id);
  const shared = [
    { title: 'Messages', icon: Mail, run: () => router.push(`/messages?project=${id}`) },
    { title: 'Store', icon: Database, run: () => router.push(`/projects/${id}/store`) },
  ];
  useCommands(shared.map((command) => ({ ...command, title: `Project: ${command.title}` })));

  if (!project) {
    return (
      <PageFrame title="Project">
        <Loaded query={projects}>
          {() => (
            <EmptyState
              icon={FolderX}
              title="There is no such project"
              text="It may have been removed, or no longer be shared with you. Adding its folder again brings back one of yours."
            >
              <ButtonLink href="/projects">See all projects</ButtonLink>
            </EmptyState>
          )}
        </Loaded>
      </PageFrame>
    );
  }

  const activity = {
    title: 'Show activity',
    icon: Activity,
    run: () => router.push(`/activity?project=${id}`),
  };
  const tasks = [
    { title: 'Tasks', icon: SquareKanban, run: () => router.push(`/tasks?project=${id}`) },
    {
      title: 'Task settings',
      icon: SlidersHorizontal,
      run: () => router.push(`/tasks/settings?project=${id}`),
    },
  ];
  const kit = { title: 'Skills and tools', icon: Blocks, run: () => router.push(`/kit?project=${id}`) };
  return (
    <PageFrame
      title={project.name}
      subtitle={
        <>
          <p className="truncate text-xs">{project.path}</p>
          <MachineMark nodeId={project.nodeId} />
          <Whose project={project} />
        </>
      }
      actions={
        <Menu
          label="Project actions"
          groups={[
            [...tasks, ...shared, kit, activity],
            ...projectActions(project, sessions, can, () => router.replace('/projects')),
          ]}
        />
      }
    >
      {!project.trusted && (
        <Note
          icon={ShieldAlert}
          actions={can('own') && <Button onClick={() => askToTrust(project)}>Trust…</Button>}
        >
          This project is not trusted.{' '}
          <span className="text-muted">
            New workspaces skip its installs and setup commands, and its services do not start.
          </span>
        </Note>
      )}
      <StartBox projects={[project]} isOneProject />
      <ProjectWorkspaces projectId={id} />
      <ProjectSessions project={project} />
      {hasSeveral && <ProjectMachines project={project} />}
      <ChatSettings project={project} />
      <Variables scope="project" id={id} />
    </PageFrame>
  );
}
