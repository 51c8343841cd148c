// Every user's sessions as a table. They are no links, since an admin cannot open what is not shared.
import { useState, type ReactNode } from 'react';
import { api } from '@/app/client/api';
import { change } from '@/app/client/changes';
import { useMachine } from '@/app/client/machines';
import { usePaged } from '@/app/client/paged';
import { askToConfirm } from '@/app/ui/ask';
import { Button } from '@/app/ui/button';
import { Choice, Select } from '@/app/ui/fields';
import { NextPage } from '@/app/ui/list';
import { Section } from '@/app/ui/page-frame';
import { Loaded, Nothing } from '@/app/ui/states';
import { Age } from '@/app/ui/text';
import type { AnySession } from '@/lib/contracts/admin';
import { formatBytes } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import { POLL } from './poll';

const PAGE_ENDED = 50;
const VIEWS = [
  { value: 'running', label: 'Running' },
  { value: 'ended', label: 'Ended' },
] as const;
const ORDERS: Record<string, (a: AnySession, b: AnySession) => number> = {
  Newest: () => 0,
  'Most CPU': (a, b) => (b.cpuPercent ?? 0) - (a.cpuPercent ?? 0),
  'Most memory': (a, b) => (b.memoryBytes ?? 0) - (a.memoryBytes ?? 0),
  'By owner': (a, b) => a.owner.localeCompare(b.owner),
};

function askToEnd({ id, name, owner }: AnySession): void {
  askToConfirm({
    title: 'End this session?',
    text: `“${name}” of ${owner} ends with all its processes. Its log and files stay, and ${owner} can see who ended it.`,
    action: 'End session',
    run: () => change('admin.kill', { id }),
  });
}

function Row({ session }: { session: AnySession }): ReactNode {
  const { name, project, owner, startedBy, status, activity, exitCode, cpuPercent, memoryBytes } = session;
  const who = startedBy === owner ? owner : `${owner}, started by ${startedBy}`;
  const state =
    status === 'running'
      ? session.unreachable
        ? 'unreachable'
        : activity
      : status === 'lost'
        ? status
        : `ended${exitCode ? ` (${exitCode})` : ''}`;
  const machine = useMachine(session.nodeId);
  const age = <Age since={session.createdAt} />;
  return (
    <tr className="border-t">
      <th scope="row" className="pl-3.5 text-left font-normal normal-nums">
        <div title={name} className="truncate font-medium">
          {name}
        </div>
        <div className="truncate text-xs text-muted">
          <span className="lg:hidden">
            {owner} · {age} · {state} ·{' '}
          </span>
          {[machine?.name, project, session.agent, session.kind === 'chat' && 'chat']
            .filter(Boolean)
            .join(' · ')}
        </div>
      </th>
      <td title={who} className="truncate text-left max-lg:hidden">
        {who}
      </td>
      <td className="text-left text-muted first-letter:uppercase max-lg:hidden">{state}</td>
      <td>{cpuPercent === null ? '–' : `${cpuPercent}%`}</td>
      <td>{memoryBytes === null ? '–' : formatBytes(memoryBytes)}</td>
      <td className="text-muted max-lg:hidden">{age}</td>
      <td className="pr-1">
        {status === 'running' && !session.unreachable && (
          <Button variant="ghost" aria-label={`End ${name}`} onClick={() => askToEnd(session)}>
            End
          </Button>
        )}
      </td>
    </tr>
  );
}

export function EveryonesSessions(): ReactNode {
  const [view, setView] = useState<(typeof VIEWS)[number]['value']>('running');
  const [order, setOrder] = useState('Newest');
  const ended = view === 'ended';
  const sessions = usePaged(
    ['admin.sessions', view],
    (cursor) => api.call('admin.sessions', { ended, cursor, limit: ended ? PAGE_ENDED : LIMITS.pageItems }),
    ended ? { staleTime: 0 } : POLL,
  );

  return (
    <Section title="Everyone’s sessions">
      <div className="flex justify-between gap-2">
        <Choice label="Sessions" value={view} options={VIEWS} onChange={setView} />
        {!ended && (
          <Select label="Order" value={order} onChange={setOrder}>
            {Object.keys(ORDERS).map((name) => (
              <option key={name}>{name}</option>
            ))}
          </Select>
        )}
      </div>
      <Loaded query={sessions}>
        {(items) =>
          items.length === 0 ? (
            <Nothing>{ended ? 'No session has ended.' : 'No session is running.'}</Nothing>
          ) : (
            <div className="card">
              <table className="w-full table-fixed text-right whitespace-nowrap tabular-nums [&_tr>*]:py-2">
                <thead className="text-xs text-muted">
                  <tr className="*:font-normal">
                    <th className="pl-3.5 text-left">Session</th>
                    <th className="w-1/4 text-left max-lg:hidden">Owner</th>
                    <th className="w-24 text-left max-lg:hidden">State</th>
                    <th className="w-12 lg:w-16">CPU</th>
                    <th className="w-17 lg:w-22">Memory</th>
                    <th className="w-16 max-lg:hidden">Age</th>
                    <th className="w-15 lg:w-18">
                      <span className="sr-only">End</span>
                    </th>
                  </tr>
                </thead>
                <tbody>
                  {(ended ? items : items.toSorted(ORDERS[order])).map((session) => (
                    <Row key={session.id} session={session} />
                  ))}
                </tbody>
              </table>
            </div>
          )
        }
      </Loaded>
      <NextPage query={sessions}>Show older sessions</NextPage>
    </Section>
  );
}
