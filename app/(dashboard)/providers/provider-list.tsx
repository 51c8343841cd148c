// What the Providers page shows: Drover's providers, pi's own logins, and the user's defaults.
import { LogIn, Plus, RefreshCw } from 'lucide-react';
import type { ReactNode } from 'react';
import { api } from '@/app/client/api';
import { useCan } from '@/app/client/permissions';
import { refresh, useRead } from '@/app/client/queries';
import { Button } from '@/app/ui/button';
import { openDialog } from '@/app/ui/dialog';
import { Section } from '@/app/ui/page-frame';
import { SettingRow } from '@/app/ui/setting-row';
import { Loaded, Note, Nothing } from '@/app/ui/states';
import { WithCode } from '@/app/ui/text';
import { WorkButton } from '@/app/ui/work-button';
import type { OutputOf } from '@/lib/contracts';
import { count } from '@/lib/format';
import { Defaults } from './defaults';
import { FirstRun } from './first-run';
import { PodModels } from './pod-models';
import { ProviderDialog } from './provider-dialog';
import { ProviderRow } from './provider-row';
import { PROVIDER_READS } from './reads';

function Logins({ logins, problem }: OutputOf<'providers.models'>): ReactNode {
  return (
    <>
      {problem && (
        <Note tone="warning">
          <WithCode text={problem} />
        </Note>
      )}
      {logins.length > 0 && (
        <ul className="card divide-y">
          {logins.map(({ name, label, source, models }) => (
            <SettingRow
              key={name}
              icon={<LogIn className="text-muted" />}
              title={label}
              text={`${count(models, 'model')} · From ${source}`}
            />
          ))}
        </ul>
      )}
      {logins.length === 0 && !problem && (
        <Nothing>
          <WithCode text="None. To use a subscription, start pi in a terminal and run `/login`. Drover uses what pi has as it is." />
        </Nothing>
      )}
    </>
  );
}

async function lookAgain(): Promise<void> {
  await api.call('providers.models', { refresh: true });
  await refresh(PROVIDER_READS);
}

export function ProviderList(): ReactNode {
  const isAdmin = useCan()('server:admin');
  const providers = useRead('providers.list', {});
  const pi = useRead('providers.models', {}, { staleTime: 0 });
  const defaults = useRead('providers.defaults', {});
  const add = isAdmin && (
    <Button icon={Plus} onClick={() => openDialog(<ProviderDialog />)}>
      Add a provider
    </Button>
  );

  return (
    <>
      <FirstRun always />
      <Section title="Keys and endpoints" actions={add}>
        <Loaded query={providers}>
          {({ items }) =>
            items.length === 0 ? (
              <Nothing>
                None yet. {isAdmin ? 'What you add is' : 'An admin can add them,'} for everyone on this
                server.
              </Nothing>
            ) : (
              <ul className="card divide-y">
                {items.map((provider) => (
                  <ProviderRow key={provider.name + provider.updatedAt} provider={provider} />
                ))}
              </ul>
            )
          }
        </Loaded>
      </Section>
      <Section
        title="pi’s own logins"
        actions={
          <WorkButton variant="ghost" icon={RefreshCw} work={lookAgain}>
            Look again
          </WorkButton>
        }
      >
        <Loaded query={pi}>{(answer) => <Logins {...answer} />}</Loaded>
      </Section>
      {pi.data && <PodModels models={pi.data.items} isAdmin={isAdmin} />}
      {(pi.data?.items.length !== 0 || defaults.data?.model) && (
        <Section title="Your defaults">
          <Loaded query={defaults}>{(saved) => <Defaults saved={saved} />}</Loaded>
        </Section>
      )}
    </>
  );
}
