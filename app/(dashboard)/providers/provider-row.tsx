// One of Drover's providers, with its test.
import { useMutation } from '@tanstack/react-query';
import { KeyRound, Pencil, PlugZap, Server, Trash2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { api } from '@/app/client/api';
import { change } from '@/app/client/changes';
import { useCan } from '@/app/client/permissions';
import { useRead } from '@/app/client/queries';
import { askToConfirm } from '@/app/ui/ask';
import { Button } from '@/app/ui/button';
import { openDialog } from '@/app/ui/dialog';
import { Menu } from '@/app/ui/menu';
import { ErrorNote, Note } from '@/app/ui/states';
import type { Provider } from '@/lib/contracts/providers';
import { count } from '@/lib/format';
import { labelOf } from './draft';
import { Outcome } from './outcome';
import { ProviderDialog } from './provider-dialog';

const KEYS = { stored: 'Key stored', none: 'No key', unreadable: 'Key unreadable' };

function askToDelete({ name, key }: Provider): void {
  askToConfirm({
    title: `Delete ${labelOf(name)}?`,
    text: `${key === 'stored' ? 'Its key and settings' : 'Its settings'} will be lost, and chats that use its models will need another model. Their messages and usage stay.`,
    action: 'Delete',
    run: () => change('providers.delete', { name }),
  });
}

export function ProviderRow({ provider }: { provider: Provider }): ReactNode {
  const { name, baseUrl, key, models } = provider;
  const isAdmin = useCan()('server:admin');
  const pi = useRead('providers.models', {}).data;
  const chosen = useRead('providers.defaults', {}).data?.model;
  const model = chosen?.startsWith(`${name}/`) ? chosen.slice(name.length + 1) : undefined;
  const test = useMutation({ mutationFn: () => api.call('providers.test', { name, model }) });
  const amount = models.length || pi?.items.filter((one) => one.provider === name).length;
  const Icon = models.length > 0 ? Server : KeyRound;
  const edit = (): void => openDialog(<ProviderDialog provider={provider} />);

  return (
    <li className="grid grid-cols-1 gap-2.5 py-2.5 pr-2 pl-4">
      <div className="flex min-h-8 items-center gap-1">
        <Icon className="mr-2 text-muted" />
        <div className="min-w-0 flex-1 wrap-anywhere">
          <p className="font-medium">{labelOf(name)}</p>
          <p className="text-xs text-muted">
            {[amount && count(amount, 'model'), KEYS[key], baseUrl].filter(Boolean).join(' · ')}
          </p>
        </div>
        {isAdmin && (
          <>
            <Button
              icon={PlugZap}
              aria-label={`Test ${labelOf(name)}`}
              busy={test.isPending}
              onClick={() => test.mutate()}
            >
              Test
            </Button>
            <Menu
              label={`Actions for ${labelOf(name)}`}
              groups={[
                [{ title: 'Edit', icon: Pencil, run: edit }],
                [{ title: 'Delete', icon: Trash2, danger: true, run: () => askToDelete(provider) }],
              ]}
            />
          </>
        )}
      </div>
      <div className="grid grid-cols-1 gap-2 pr-2 empty:hidden">
        {key === 'unreadable' && (
          <Note tone="warning" actions={isAdmin && <Button onClick={edit}>Edit</Button>}>
            The key cannot be read, since the data folder’s secret was replaced. Paste it again.
          </Note>
        )}
        {pi?.logins.some((login) => login.name === name && login.wins) && (
          <Note tone="warning">
            pi has a login of its own for {name}, and uses that in place of this key. To change that, run{' '}
            <code className="text-xs">/logout</code> in pi.
          </Note>
        )}
        {test.error && <ErrorNote error={test.error} />}
        {test.data && <Outcome result={test.data} />}
      </div>
    </li>
  );
}
