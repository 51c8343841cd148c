'use client';
// One standing agent, or the rest of its set-up.
import { useParams, useRouter, useSearchParams } from 'next/navigation';
import type { ReactNode } from 'react';
import { change } from '@/app/client/changes';
import { InProject, useCan } from '@/app/client/permissions';
import { useRead } from '@/app/client/queries';
import { ButtonLink } from '@/app/ui/button';
import { Menu } from '@/app/ui/menu';
import { Note } from '@/app/ui/states';
import { Body, Tabs } from '@/app/ui/tabbed-frame';
import { WorkButton } from '@/app/ui/work-button';
import type { StandingAgent } from '@/lib/contracts/standing';
import { Found, ItemFrame } from '../../tasks/frame';
import { actionsOf } from '../actions';
import { HOME, useFacts } from '../facts';
import { SetUp } from '../set-up/set-up';
import { Files } from '../tabs/files';
import { History } from '../tabs/history';
import { Schedules } from '../tabs/schedules';
import { Settings } from '../tabs/settings';
import { Talk } from '../tabs/talk';

const TABS = [
  { name: '', title: 'Talk', Content: Talk },
  { name: 'files', title: 'Files', Content: Files },
  { name: 'history', title: 'History', Content: History },
  { name: 'schedules', title: 'Schedules', Content: Schedules },
  { name: 'settings', title: 'Settings', Content: Settings },
] as const;

function Agent({ agent }: { agent: StandingAgent }): ReactNode {
  const { id, name, status, remote } = agent;
  const router = useRouter();
  const isOwn = useCan()('own');
  const wanted = useSearchParams().get('tab');
  const tabs = TABS.filter((tab) => isOwn || tab.name !== 'settings').map((tab) => ({
    ...tab,
    href: `${HOME}/${id}${tab.name && `?tab=${tab.name}`}`,
  }));
  const { title, Content } = tabs.find((tab) => tab.name === wanted) ?? TABS[0];
  return (
    <ItemFrame
      title={name}
      trail={[{ title: 'Standing agents', href: HOME }]}
      facts={useFacts(agent).join(' · ')}
      menu={
        <Menu
          label={`Actions for ${name}`}
          groups={isOwn ? actionsOf(agent, () => router.replace(HOME)) : []}
        />
      }
      tabs={<Tabs label={`Views of ${name}`} current={title} tabs={tabs} />}
    >
      <Body className="max-w-3xl">
        {status === 'archived' && (
          <Note
            actions={
              isOwn && <WorkButton work={() => change('standing.restore', { id })}>Bring back</WorkButton>
            }
          >
            It is archived: it takes no messages, and its schedules are skipped.
          </Note>
        )}
        {remote?.problem && title !== 'Settings' && isOwn && (
          <Note tone="warning" actions={<ButtonLink href={`${HOME}/${id}?tab=settings`}>See why</ButtonLink>}>
            It could not reach its remote. Its files are safe on this machine.
          </Note>
        )}
        <Content agent={agent} />
      </Body>
    </ItemFrame>
  );
}

export default function StandingAgentPage(): ReactNode {
  const { id } = useParams<{ id: string }>();
  return (
    <Found
      what="standing agent"
      among={{ title: 'Standing agents', href: HOME }}
      query={useRead('standing.get', { id }, { staleTime: 0 })}
    >
      {(agent) =>
        agent.status === 'draft' ? (
          <SetUp key={id} agent={agent} />
        ) : (
          <InProject value={agent.projectId ?? undefined}>
            <Agent key={id} agent={agent} />
          </InProject>
        )
      }
    </Found>
  );
}
