// How each kind of inbox item reaches the user: everywhere, or for one project.
import { useMutation } from '@tanstack/react-query';
import { Folder } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { api } from '@/app/client/api';
import { useNameOnMachine } from '@/app/client/machines';
import { refresh, useProjects, useRead } from '@/app/client/queries';
import { Select } from '@/app/ui/fields';
import { Section } from '@/app/ui/page-frame';
import { SettingRow } from '@/app/ui/setting-row';
import { Loaded } from '@/app/ui/states';
import { showError } from '@/app/ui/toast';
import type { Delivery, InboxKind } from '@/lib/contracts/inbox';
import { KINDS } from '../inbox/kinds';

const DELIVERIES: Record<Delivery, string> = { push: 'Push', inbox: 'Inbox only', off: 'Off' };
const MEANINGS: [InboxKind, string][] = [
  ['waiting', 'A session asks you something.'],
  ['finished', 'A turn or a command is done.'],
  ['failed', 'Something broke, or was lost.'],
];

interface Chosen {
  /** Empty for all projects. */
  projectId: string;
  kind: InboxKind;
  /** Empty to follow the choice for all projects. */
  delivery: Delivery | '';
}

async function save({ projectId, kind, delivery }: Chosen): Promise<void> {
  // Read afresh, since an update replaces what another device may have changed.
  const { notify, notifyByProject } = await api.call('preferences.get', {});
  const choices = projectId ? (notifyByProject[projectId] ??= {}) : notify;
  if (delivery) choices[kind] = delivery;
  else delete choices[kind];
  if (Object.keys(choices).length === 0) delete notifyByProject[projectId];
  await api.call('preferences.update', { notify, notifyByProject });
  await refresh(['preferences.get']);
}

export function Deliveries(): ReactNode {
  const preferences = useRead('preferences.get', {});
  const nameOnMachine = useNameOnMachine();
  const projects = useProjects().data ?? [];
  const [projectId, setProjectId] = useState('');
  const saving = useMutation({ mutationFn: save, onError: showError, scope: { id: 'deliveries' } });

  const scope = projects.length > 0 && (
    <Select label="Project" icon={Folder} value={projectId} onChange={setProjectId}>
      <option value="">All projects</option>
      {projects.map(({ id, ...project }) => (
        <option key={id} value={id}>
          {nameOnMachine(project) + (preferences.data?.notifyByProject[id] ? ' (differs)' : '')}
        </option>
      ))}
    </Select>
  );

  return (
    <Section title="What calls you" actions={scope}>
      <Loaded query={preferences}>
        {({ notify, notifyByProject }) => (
          <ul className="card divide-y">
            {MEANINGS.map(([kind, meaning]) => {
              const usual = notify[kind] ?? 'push';
              const stored = projectId ? (notifyByProject[projectId]?.[kind] ?? '') : usual;
              const isSaving = saving.isPending && saving.variables.kind === kind;
              return (
                <SettingRow key={kind} title={KINDS[kind].label} text={meaning}>
                  <Select
                    label={KINDS[kind].label}
                    value={isSaving ? saving.variables.delivery : stored}
                    onChange={(value) => saving.mutate({ projectId, kind, delivery: value as Delivery | '' })}
                  >
                    {projectId && <option value="">As usual: {DELIVERIES[usual]}</option>}
                    {Object.entries(DELIVERIES).map(([value, label]) => (
                      <option key={value} value={value}>
                        {label}
                      </option>
                    ))}
                  </Select>
                </SettingRow>
              );
            })}
          </ul>
        )}
      </Loaded>
    </Section>
  );
}
