'use client';
// The user's API keys, and for an admin everyone's.
import { KeySquare, Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import { useAddressQuery } from '@/app/client/address';
import { api } from '@/app/client/api';
import { usePaged } from '@/app/client/paged';
import { useRead } from '@/app/client/queries';
import { Button } from '@/app/ui/button';
import { openDialog } from '@/app/ui/dialog';
import { Choice } from '@/app/ui/fields';
import { List, NextPage } from '@/app/ui/list';
import { EmptyState } from '@/app/ui/states';
import { SettingsFrame } from '../frame';
import { KeyDialog } from './key-dialog';
import { KeyRow } from './key-row';

const WHOSE = [
  { value: '', label: 'Yours' },
  { value: 'all', label: 'Everyone’s' },
];

export default function KeysPage(): ReactNode {
  const me = useRead('auth.me', {}).data;
  const [query, setQuery] = useAddressQuery();
  const isAdmin = me?.role === 'admin';
  const all = isAdmin && query.get('whose') === 'all';
  // No event tells of a use, or of another user's key.
  const keys = usePaged(['keys.list', all], (cursor) => api.call('keys.list', { all, cursor }), {
    refetchInterval: 30_000,
  });
  const add = (
    <Button variant="primary" icon={Plus} onClick={() => openDialog(<KeyDialog />)}>
      Make a key
    </Button>
  );
  const empty = (
    <EmptyState
      icon={KeySquare}
      title="No API keys yet"
      text="A key lets a script, a CI job or an MCP client use Drover as you, with only the rights that you give it."
    />
  );
  return (
    <SettingsFrame title="API keys" subtitle="For scripts, CI jobs and MCP clients." actions={add}>
      {isAdmin && (
        <div className="sm:w-56">
          <Choice
            label="Whose keys"
            value={all ? 'all' : ''}
            options={WHOSE}
            onChange={(whose) => setQuery({ whose })}
          />
        </div>
      )}
      <List query={keys} label="API keys" empty={empty}>
        {(key) => <KeyRow key={key.id} apiKey={key} isOwn={key.userId === me?.id} isAdmin={isAdmin} />}
      </List>
      <NextPage query={keys}>Show older keys</NextPage>
    </SettingsFrame>
  );
}
