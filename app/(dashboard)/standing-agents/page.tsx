'use client';
// Standing agents, newest first, with the archived ones below.
import { useQuery } from '@tanstack/react-query';
import { BotMessageSquare, CloudDownload, Plus } from 'lucide-react';
import Link from 'next/link';
import { useRouter } from 'next/navigation';
import type { ReactNode } from 'react';
import { api } from '@/app/client/api';
import { useCan } from '@/app/client/permissions';
import { Button } from '@/app/ui/button';
import { openDialog } from '@/app/ui/dialog';
import { Menu } from '@/app/ui/menu';
import { PageFrame, Section } from '@/app/ui/page-frame';
import { EmptyState, Loaded } from '@/app/ui/states';
import { Badge } from '@/app/ui/text';
import { allPages } from '@/lib/client';
import type { StandingAgent } from '@/lib/contracts/standing';
import { LIMITS } from '@/lib/limits';
import { actionsOf } from './actions';
import { HOME, RemoteMark, useFacts } from './facts';
import { RestoreDialog } from './set-up/restore-dialog';

const openRestore = (): void => openDialog(<RestoreDialog />);

function Row({ agent }: { agent: StandingAgent }): ReactNode {
  const { id, name, role, status, projectId, remote } = agent;
  const facts = useFacts(agent);
  const isOwn = useCan()('own', status === 'draft' ? undefined : (projectId ?? undefined));
  return (
    <li aria-label={name} className="relative flex items-center gap-3 py-2.5 pr-2 pl-4 hover:bg-hover">
      <BotMessageSquare className="shrink-0 text-muted max-sm:hidden" />
      <div className="grid min-w-0 flex-1 grid-cols-1 gap-0.5">
        <Link href={`${HOME}/${id}`} prefetch={false} className="stretched truncate font-medium">
          {name}
        </Link>
        {role && <p className="truncate text-muted">{role}</p>}
        {status !== 'draft' && <p className="truncate text-xs text-muted">{facts.join(' · ')}</p>}
      </div>
      {status === 'draft' ? <Badge>Continue set-up</Badge> : <RemoteMark remote={remote} />}
      <Menu label={`Actions for ${name}`} groups={isOwn ? actionsOf(agent) : []} />
    </li>
  );
}

function Rows({ agents }: { agents: StandingAgent[] }): ReactNode {
  return (
    <ul className="card divide-y overflow-hidden empty:hidden">
      {agents.map((agent) => (
        <Row key={agent.id} agent={agent} />
      ))}
    </ul>
  );
}

export default function StandingAgentsPage(): ReactNode {
  const router = useRouter();
  const mayAdd = useCan()('projects:write');
  const agents = useQuery({
    queryKey: ['standing.list'],
    queryFn: () =>
      allPages((cursor) => api.call('standing.list', { status: 'any', limit: LIMITS.pageItems, cursor })),
  });
  const add = (label: string): ReactNode => (
    <Button variant="primary" icon={Plus} onClick={() => router.push(`${HOME}/new`)}>
      {label}
    </Button>
  );

  function list(all: StandingAgent[]): ReactNode {
    const archived = all.filter(({ status }) => status === 'archived');
    if (all.length === 0)
      return (
        <EmptyState
          icon={BotMessageSquare}
          title="No standing agents yet"
          text="A standing agent has a name, a role and a memory that lasts from one chat to the next. It can run schedules and hand out tasks."
        >
          {mayAdd && add('Set one up')}
          {mayAdd && (
            <Button icon={CloudDownload} onClick={openRestore}>
              Restore from a remote
            </Button>
          )}
        </EmptyState>
      );
    return (
      <>
        <Rows agents={all.filter(({ status }) => status !== 'archived')} />
        {archived.length > 0 && (
          <Section title="Archived" count={archived.length}>
            <Rows agents={archived} />
          </Section>
        )}
      </>
    );
  }

  const actions = (
    <>
      {add('New')}
      <Menu
        label="More"
        groups={[[{ title: 'Restore from a remote', icon: CloudDownload, run: openRestore }]]}
      />
    </>
  );
  return (
    <PageFrame narrow title="Standing agents" actions={mayAdd && Boolean(agents.data?.length) && actions}>
      <Loaded query={agents}>{list}</Loaded>
    </PageFrame>
  );
}
