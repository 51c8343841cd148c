// A workspace at a glance: its sessions, what it overlaps with, where it stands, and how it was prepared.
import { ShieldAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { change } from '@/app/client/changes';
import { useCan } from '@/app/client/permissions';
import { useProject, useSessions } from '@/app/client/queries';
import { Section } from '@/app/ui/page-frame';
import { PageTitle } from '@/app/ui/page-title';
import { ErrorNote, Loaded, Note, Nothing } from '@/app/ui/states';
import { WorkButton } from '@/app/ui/work-button';
import type { Project } from '@/lib/contracts/projects';
import type { Workspace } from '@/lib/contracts/workspaces';
import { StartBox } from '../../home/start-box';
import { SessionList } from '../../sessions/session-list';
import { byUrgency } from '../../sessions/session-state';
import { isOnDisk, nameOf, whyMainOnly } from '../naming';
import { PreparationLog, useLog } from '../preparation-log';
import { useSummary } from '../use-summary';
import { differs, distanceInWords } from '../workspace-facts';
import { Details } from './details';
import { Overlaps } from './overlaps';
import { ServicesGlance } from './services-glance';

function SkippedCommands({ workspace, project }: { workspace: Workspace; project: Project }): ReactNode {
  const mayRun = useCan()(project.trusted ? 'projects:write' : 'own');
  async function run(): Promise<void> {
    if (!project.trusted) await change('projects.trust', { id: project.id, trusted: true });
    await change('workspaces.retry', { id: workspace.id });
  }
  return (
    <Note
      tone="warning"
      icon={ShieldAlert}
      actions={
        mayRun && <WorkButton work={run}>{project.trusted ? 'Run them' : 'Trust and run them'}</WorkButton>
      }
    >
      These commands were skipped, because the project {project.trusted ? 'was' : 'is'} not trusted.{' '}
      <span className="text-muted">They come from its own files, and would run as the server’s user.</span>
      <ul className="mt-1.5 font-mono text-xs leading-5 whitespace-pre-wrap">
        {workspace.skippedCommands.map((command, index) => (
          <li key={index}>{command}</li>
        ))}
      </ul>
    </Note>
  );
}

function Sessions({
  workspace: { id, archivedAt },
  saysIfNone,
}: {
  workspace: Workspace;
  saysIfNone: boolean;
}): ReactNode {
  const list = useSessions(archivedAt ? { workspaceId: id, archived: true } : {});
  const sessions = byUrgency(list.data?.filter(({ workspaceId }) => workspaceId === id) ?? []);
  if (sessions.length === 0 && !saysIfNone && !list.error) return null;
  return (
    <Section title="Sessions" count={sessions.length || undefined}>
      <Loaded query={list}>
        {() =>
          sessions.length > 0 ? (
            <SessionList sessions={sessions} within="workspace" />
          ) : (
            <Nothing>No sessions in this workspace.</Nothing>
          )
        }
      </Loaded>
    </Section>
  );
}

function Preparation({ workspace }: { workspace: Workspace }): ReactNode {
  const text = useLog(workspace);
  const { status } = workspace;
  // With nothing to install or set up, its one line only says that it is ready.
  const isWorthReading = status === 'failed' ? text : text?.trim().includes('\n');
  if (!isWorthReading && status !== 'preparing') return null;
  return (
    <Section title="Preparation">
      <PreparationLog text={text} className="max-h-72 rounded-lg border bg-sunken" />
    </Section>
  );
}

export function Overview({ workspace }: { workspace: Workspace }): ReactNode {
  const { id, status, isMain, base, skippedCommands } = workspace;
  const project = useProject(workspace.projectId);
  const onDisk = isOnDisk(workspace);
  const query = useSummary(id, onDisk);
  const summary = onDisk ? query.data : undefined;
  const mayStart = useCan()('sessions:write') && onDisk;
  const mainOnly = onDisk && whyMainOnly(workspace);
  const logComesFirst = onDisk && status !== 'ready';

  return (
    <div className="@container relative min-h-0 flex-1 overflow-y-auto">
      <PageTitle title={nameOf(workspace)} />
      <div className="mx-auto grid max-w-6xl grid-cols-1 items-start gap-x-10 gap-y-6 p-4 pb-10 md:px-8 md:pt-7 @4xl:grid-cols-[minmax(0,1fr)_21rem]">
        <div className="grid grid-cols-1 gap-6 md:gap-7">
          <div className="grid grid-cols-1 gap-2 empty:hidden">
            {onDisk && !summary && query.error && <ErrorNote error={query.error} retry={query.refetch} />}
            {mainOnly && <Note>{mainOnly}</Note>}
            {project && status === 'ready' && skippedCommands.length > 0 && (
              <SkippedCommands workspace={workspace} project={project} />
            )}
            {differs(summary?.baseUpstream) && (
              <Note tone="warning">
                The base, <bdi>{base}</bdi>, is {distanceInWords(summary.baseUpstream)}.{' '}
                <span className="text-muted">
                  {summary.baseUpstream.behind > 0
                    ? 'This workspace may lack work that others have pushed.'
                    : 'Pushing this workspace may publish those commits too.'}
                </span>
              </Note>
            )}
          </div>
          {logComesFirst && <Preparation workspace={workspace} />}
          <Sessions workspace={workspace} saysIfNone={!mayStart} />
          {summary && <Overlaps overlaps={summary.overlaps} />}
          {project && mayStart && (
            <Section title="New session">
              <StartBox projects={[project]} workspace={workspace} />
            </Section>
          )}
          {!isMain && !logComesFirst && <Preparation workspace={workspace} />}
        </div>
        <div className="grid grid-cols-1 gap-6 md:gap-7">
          {onDisk && <ServicesGlance workspace={workspace} />}
          <Details workspace={workspace} summary={summary} />
        </div>
      </div>
    </div>
  );
}
