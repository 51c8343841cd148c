// A project's workspaces, live and archived.
import { FolderInput } from 'lucide-react';
import Link from 'next/link';
import { useState, type ReactNode } from 'react';
import { useOnScreen } from '@/app/client/on-screen';
import { useArchivedWorkspaces, useRead, useSessions, useWorkspaces } from '@/app/client/queries';
import { Button } from '@/app/ui/button';
import { classes } from '@/app/ui/classes';
import { Fold } from '@/app/ui/fold';
import { Menu } from '@/app/ui/menu';
import { Section } from '@/app/ui/page-frame';
import { Loaded, Note } from '@/app/ui/states';
import { Age } from '@/app/ui/text';
import type { Workspace } from '@/lib/contracts/workspaces';
import { count } from '@/lib/format';
import { RunningMark } from '../services/running-mark';
import { byUrgency } from '../sessions/session-state';
import { StateIcon } from '../sessions/state-icon';
import { useCommands } from '../shell/commands';
import { inProject, isOnDisk, nameOf, shortName, whyMainOnly } from './naming';
import { MendButton } from './status-note';
import { useSummary } from './use-summary';
import { openImport, useProjectWorkspaceActions, useWorkspaceActions } from './workspace-actions';
import { AheadBehind, DiffSize, OverlapWarning } from './workspace-facts';
import { WorkspaceIcon } from './workspace-icon';

function standing({ status, step, missing, base }: Workspace): string {
  if (status === 'preparing') return `${step ?? 'Preparing'}…`;
  if (status === 'failed') return missing ? 'Its folder is gone' : 'Could not be prepared';
  return base ? `from ${shortName(base)}` : 'Main workspace';
}

function Row({ workspace }: { workspace: Workspace }): ReactNode {
  const { id, status, archivedAt, createdAt } = workspace;
  const [watch, onScreen] = useOnScreen();
  const { data } = useSummary(id, onScreen && isOnDisk(workspace));
  const summary = isOnDisk(workspace) ? data : undefined;
  const sessions = useSessions().data ?? [];
  const running = byUrgency(sessions.filter((each) => each.workspaceId === id && each.status === 'running'));
  const actions = useWorkspaceActions()(workspace);
  return (
    <li
      ref={watch}
      className="relative flex min-h-11 items-center gap-2.5 py-1.5 pr-1.5 pl-3.5 hover:bg-hover"
    >
      <WorkspaceIcon workspace={workspace} />
      <div className="flex min-w-0 flex-1 gap-x-3 max-md:flex-col md:items-center">
        <Link href={`/workspaces/${id}`} prefetch={false} className="stretched truncate font-medium">
          {nameOf(workspace)}
        </Link>
        <span className="flex items-center gap-3 overflow-hidden text-xs text-muted md:flex-1 md:shrink-0 md:basis-72">
          <span className={classes('truncate md:flex-1', status === 'failed' && 'text-attention')}>
            {standing(workspace)}
          </span>
          <RunningMark workspaceId={id} />
          <OverlapWarning id={id} summary={summary} />
          <AheadBehind distance={summary?.base ?? summary?.upstream} />
          <DiffSize diff={summary?.diff} />
        </span>
      </div>
      {!archivedAt && (
        <span className="flex items-center justify-end gap-1.5 text-xs text-muted tabular-nums md:w-10">
          {running[0] && (
            <>
              <StateIcon session={running[0]} />
              {running.length}
              <span className="sr-only">running</span>
            </>
          )}
        </span>
      )}
      <span className="min-w-7 text-right text-xs text-muted max-md:hidden">
        <Age since={archivedAt ?? createdAt} />
      </span>
      {archivedAt && <MendButton workspace={workspace} />}
      <Menu label={`Actions for the workspace ${nameOf(workspace)}`} groups={actions} />
    </li>
  );
}

const FIRST_ROWS = 15;
const MORE_ROWS = 50;

function Rows({ workspaces }: { workspaces: Workspace[] }): ReactNode {
  const [shown, setShown] = useState(FIRST_ROWS);
  return (
    <>
      <ul className="card divide-y overflow-hidden">
        {workspaces.slice(0, shown).map((workspace) => (
          <Row key={workspace.id} workspace={workspace} />
        ))}
      </ul>
      {workspaces.length > shown && (
        <Button variant="ghost" onClick={() => setShown(shown + MORE_ROWS)}>
          Show more
        </Button>
      )}
    </>
  );
}

function Archived({ projectId }: { projectId: string }): ReactNode {
  const archived = useArchivedWorkspaces(projectId).data ?? [];
  if (archived.length === 0) return null;
  return (
    <Fold title={count(archived.length, 'archived workspace')}>
      <Rows workspaces={archived.toSorted((a, b) => `${b.archivedAt}`.localeCompare(`${a.archivedAt}`))} />
    </Fold>
  );
}

function MadeByHand({ projectId }: { projectId: string }): ReactNode {
  const found = useRead('workspaces.listImportable', { projectId }).data?.items.length;
  if (!found) return null;
  return (
    <Note icon={FolderInput} actions={<Button onClick={() => openImport(projectId)}>Import…</Button>}>
      This repository has {count(found, 'worktree')} that Drover did not make.
    </Note>
  );
}

export function ProjectWorkspaces({ projectId }: { projectId: string }): ReactNode {
  const list = useWorkspaces();
  const workspaces = inProject(list.data, projectId);
  const [main, ...worktrees] = workspaces;
  const newestFirst = main ? [main, ...worktrees.reverse()] : [];
  const [create, ...others] = useProjectWorkspaceActions(main);
  const mainOnly = main && whyMainOnly(main);
  useCommands(others);

  const actions = create && (
    <>
      <Button icon={create.icon} onClick={create.run}>
        {create.title}
      </Button>
      <Menu label="More about workspaces" groups={[others]} />
    </>
  );
  return (
    <Section title="Workspaces" count={workspaces.length || undefined} actions={actions}>
      <Loaded query={list}>{() => <Rows workspaces={newestFirst} />}</Loaded>
      {mainOnly && <p className="text-muted">{mainOnly}</p>}
      {create && <MadeByHand projectId={projectId} />}
      <Archived projectId={projectId} />
    </Section>
  );
}
