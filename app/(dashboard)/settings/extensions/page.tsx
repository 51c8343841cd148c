'use client';
// Extensions. An admin manages them, and anyone runs the actions that their role allows.
import { Plus, Puzzle } from 'lucide-react';
import type { ReactNode } from 'react';
import { useCan } from '@/app/client/permissions';
import { useRead } from '@/app/client/queries';
import { Button } from '@/app/ui/button';
import { openDialog } from '@/app/ui/dialog';
import { List } from '@/app/ui/list';
import { EmptyState, Loaded, Skeleton } from '@/app/ui/states';
import { useShowing } from '../../inbox/showing';
import { SettingsFrame } from '../frame';
import { ActionRow } from './action-row';
import { ExtensionCard } from './extension-card';
import { InstallDialog, RightsWarning } from './install-dialog';

/** A restart after a crash is no event. */
const POLL = { refetchInterval: 3000, staleTime: 0 };

function Installed(): ReactNode {
  useShowing('/settings/extensions');
  return (
    <Loaded query={useRead('extensions.list', {}, POLL)}>
      {({ items }) =>
        items.length === 0 ? (
          <EmptyState
            icon={Puzzle}
            title="No extensions yet"
            text="An extension is a TypeScript package that adds actions and agents, reacts to events, and can veto what people and agents do."
          />
        ) : (
          <ul aria-label="Extensions" className="grid grid-cols-1 gap-4">
            {items.map((extension) => (
              <ExtensionCard key={extension.name} extension={extension} />
            ))}
          </ul>
        )
      }
    </Loaded>
  );
}

function ActionsOnly(): ReactNode {
  const actions = useRead('extensions.actions', {});
  const empty = (
    <EmptyState
      icon={Puzzle}
      title="No actions for you"
      text="An admin can install extensions that add some."
    />
  );
  return (
    <List query={actions} label="Actions" empty={empty}>
      {(added) => <ActionRow key={`${added.name} ${added.action}`} added={added} showsExtension />}
    </List>
  );
}

export default function ExtensionsPage(): ReactNode {
  const isKnown = !useRead('auth.me', {}, { staleTime: Infinity }).isPending;
  const isAdmin = useCan()('server:admin');
  const install = (
    <Button variant="primary" icon={Plus} onClick={() => openDialog(<InstallDialog />)}>
      Install
    </Button>
  );
  return (
    <SettingsFrame
      title="Extensions"
      subtitle="Your own actions, agents and vetoes."
      actions={isAdmin && install}
    >
      {isAdmin && <RightsWarning tone="info" />}
      {!isKnown ? <Skeleton /> : isAdmin ? <Installed /> : <ActionsOnly />}
    </SettingsFrame>
  );
}
