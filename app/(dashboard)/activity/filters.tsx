// The Activity page's filters, which live in its address.
import type { ReactNode } from 'react';
import { useAddressQuery } from '@/app/client/address';
import { useNameOnMachine } from '@/app/client/machines';
import { useProjects, useRead, useSessions } from '@/app/client/queries';
import { Button } from '@/app/ui/button';
import { Select } from '@/app/ui/fields';
import type { EventFilter } from '@/lib/contracts/events';

const HOUR_MS = 3_600_000;

/** Agents change activity all day long, which would bury everything else. */
const ACTIVITY = 'session.activity';
const NOISE = `${ACTIVITY},workspace.preparing,checkpoint.created,service.changed,chat.turn_ended`;

const KINDS: Record<string, { label: string; filter: EventFilter }> = {
  sessions: { label: 'Sessions', filter: { include: 'session.*,input.*', exclude: NOISE } },
  chats: { label: 'Chats', filter: { include: 'chat.*' } },
  messages: { label: 'Messages and the store', filter: { include: 'message.*,store.*' } },
  approvals: { label: 'Approvals', filter: { include: 'approval.*' } },
  tasks: { label: 'Tasks, plans and schedules', filter: { include: 'task.*,plan.*,queue.*,schedule.*' } },
  kit: { label: 'Providers, skills and tools', filter: { include: 'provider.*,kit.*' } },
  projects: { label: 'Projects', filter: { include: 'project.*' } },
  workspaces: { label: 'Workspaces', filter: { include: 'workspace.*' } },
  review: { label: 'Review and git', filter: { include: 'git.*,comment.*,checkpoint.*' } },
  files: { label: 'Files', filter: { include: 'file.*' } },
  services: { label: 'Services and ports', filter: { include: 'service.*,port.*,address.*' } },
  variables: { label: 'Variables', filter: { include: 'variable.*' } },
  extensions: { label: 'Extensions', filter: { include: 'extension.*,ext.*' } },
  standing: { label: 'Standing agents', filter: { include: 'standing.*' } },
  outward: { label: 'Messengers and webhooks', filter: { include: 'channel.*,webhook.*' } },
  sharing: { label: 'Sharing, teams and quotas', filter: { include: 'share.*,team.*,invitation.*,quota.*' } },
  server: { label: 'Machines, pods and backups', filter: { include: 'node.*,pod.*,backup.*' } },
  logins: { label: 'Users, logins and keys', filter: { include: 'user.*,key.*' } },
  activity: { label: 'Working, waiting, idle', filter: { include: ACTIVITY } },
};

const TIMES: Record<string, { label: string; ms: number }> = {
  hour: { label: 'Last hour', ms: HOUR_MS },
  day: { label: 'Last 24 hours', ms: 24 * HOUR_MS },
  week: { label: 'Last 7 days', ms: 7 * 24 * HOUR_MS },
  month: { label: 'Last 30 days', ms: 30 * 24 * HOUR_MS },
};

export function filterOf(query: URLSearchParams): EventFilter {
  const ms = TIMES[query.get('time') ?? '']?.ms;
  return {
    ...(KINDS[query.get('kind') ?? '']?.filter ?? { exclude: NOISE }),
    projectId: query.get('project') || undefined,
    sessionId: query.get('session') || undefined,
    actor: query.get('actor') || undefined,
    since: ms ? new Date(Date.now() - ms).toISOString() : undefined,
  };
}

type Option = [value: string, label: string];

function labelsOf(table: Record<string, { label: string }>): Option[] {
  return Object.entries(table).map(([value, { label }]) => [value, label]);
}

export function Filters(): ReactNode {
  const [query, setQuery] = useAddressQuery();
  const nameOnMachine = useNameOnMachine();
  const projects = useProjects().data ?? [];
  const project = query.get('project');
  const sessions = useSessions().data?.filter(({ projectId }) => !project || projectId === project) ?? [];
  const me = useRead('auth.me', {}).data;
  const actors: Option[] = [
    ['user', 'People'],
    ['session', 'Sessions'],
    ['extension', 'Extensions'],
    ['system', 'Drover itself'],
  ];

  const filters: { name: string; label: string; any: string; options: Option[] }[] = [
    { name: 'kind', label: 'Kind', any: 'Any kind', options: labelsOf(KINDS) },
    {
      name: 'project',
      label: 'Project',
      any: 'Any project',
      options: projects.map((project) => [project.id, nameOnMachine(project)]),
    },
    {
      name: 'session',
      label: 'Session',
      any: 'Any session',
      options: sessions.map(({ id, name }) => [id, name]),
    },
    { name: 'actor', label: 'Actor', any: 'Anyone', options: me ? [[me.id, 'You'], ...actors] : actors },
    { name: 'time', label: 'Time', any: 'Any time', options: labelsOf(TIMES) },
  ];

  return (
    <div role="group" aria-label="Filters" className="flex flex-wrap gap-2">
      {filters.map(({ name, label, any, options }) => {
        const chosen = query.get(name) ?? '';
        return (
          <Select
            key={name}
            label={label}
            value={chosen}
            onChange={(value) => setQuery({ [name]: value })}
            className="max-md:flex-1 max-md:basis-2/5 md:max-w-48"
          >
            <option value="">{any}</option>
            {options.map(([value, text]) => (
              <option key={value} value={value}>
                {text}
              </option>
            ))}
            {chosen && !options.some(([value]) => value === chosen) && <option>{chosen}</option>}
          </Select>
        );
      })}
      {filters.some(({ name }) => query.has(name)) && (
        <Button
          variant="ghost"
          onClick={() => setQuery(Object.fromEntries(filters.map(({ name }) => [name, ''])))}
        >
          Clear
        </Button>
      )}
    </div>
  );
}
