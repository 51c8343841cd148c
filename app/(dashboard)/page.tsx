'use client';
// Home: what needs you, the box that starts work, and every live session.
import { Eye, FolderPlus, SquareTerminal } from 'lucide-react';
import dynamic from 'next/dynamic';
import type { ReactNode } from 'react';
import type { Session } from '@/lib/contracts/sessions';
import { useCan, useWorkProjects } from '../client/permissions';
import { useProjects, useSessions } from '../client/queries';
import { useIsApp } from '../install/abilities';
import { Button } from '../ui/button';
import { PageFrame, Section } from '../ui/page-frame';
import { EmptyState, Loaded } from '../ui/states';
import { liveOf, LiveSessions } from './home/live-sessions';
import { NeedsYou } from './home/needs-you';
import { StartBox } from './home/start-box';
import { openAddProject } from './projects/project-actions';
import { familiesOf, membersOf } from './sessions/family';
import { SessionList } from './sessions/session-list';

const PushOffer = dynamic(async () => (await import('./inbox/push-offer')).PushOffer);
const FirstRun = dynamic(async () => (await import('./providers/first-run')).FirstRun, { ssr: false });

const RECENTLY_ENDED_ROWS = 5;

function Sessions({ sessions }: { sessions: Session[] }): ReactNode {
  const live = sessions.filter(({ status }) => status === 'running');
  const families = liveOf(familiesOf(sessions));
  const above = new Set(membersOf(families).map(({ session }) => session));
  const ended = sessions
    .filter((session) => !above.has(session))
    .sort((a, b) => (b.endedAt ?? '').localeCompare(a.endedAt ?? ''));

  const mayStart = useCan()('sessions:write');
  const hasBox = useWorkProjects().length > 0 && mayStart;

  if (sessions.length === 0) {
    return (
      <EmptyState
        icon={SquareTerminal}
        title="No sessions yet"
        text={
          hasBox
            ? 'Start an agent, a shell or any command above. It keeps running when you close this page.'
            : 'Sessions in the projects that are shared with you appear here.'
        }
      />
    );
  }
  return (
    <>
      {live.length > 0 && (
        <Section title="Live" count={live.length}>
          <LiveSessions families={families} />
        </Section>
      )}
      {ended.length > 0 && (
        <Section title="Recently ended">
          <SessionList sessions={ended} rows={RECENTLY_ENDED_ROWS} />
        </Section>
      )}
    </>
  );
}

function Welcome(): ReactNode {
  if (!useCan()('projects:write'))
    return (
      <EmptyState
        icon={Eye}
        title="Nothing is shared with you yet"
        text="As a viewer you can look at the projects and sessions that others share with you. They appear here as soon as someone does."
      />
    );
  return (
    <div className="rounded-xl border border-dashed border-line-strong py-10">
      <EmptyState
        icon={FolderPlus}
        title="Add your first project"
        text="A project is a folder that agents work in. Pick one on this machine, clone a repository, or start from nothing."
      >
        <Button variant="primary" onClick={openAddProject}>
          Add a project
        </Button>
      </EmptyState>
    </div>
  );
}

export default function HomePage(): ReactNode {
  const projects = useProjects();
  const sessions = useSessions();
  const mayAdd = useCan()('projects:write');
  const isApp = useIsApp();
  return (
    <PageFrame title="Home">
      {isApp && <PushOffer />}
      <FirstRun />
      <Loaded query={projects}>
        {(all) =>
          all.length === 0 ? (
            <Loaded query={sessions}>
              {(shared) => (
                <>
                  {shared.length > 0 && <Sessions sessions={shared} />}
                  {(shared.length === 0 || mayAdd) && <Welcome />}
                </>
              )}
            </Loaded>
          ) : (
            <>
              <NeedsYou />
              <StartBox projects={all} />
              <Loaded query={sessions}>{(items) => <Sessions sessions={items} />}</Loaded>
            </>
          )
        }
      </Loaded>
    </PageFrame>
  );
}
