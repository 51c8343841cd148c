// What a session's header says of its parent, children, queued inputs and metadata. With none, it says nothing.
import { Braces, CornerDownRight, ListOrdered, Network } from 'lucide-react';
import type { ReactNode } from 'react';
import { PHONE_QUERY, useMediaQuery } from '@/app/client/device';
import { useRead, useSessions } from '@/app/client/queries';
import { classes } from '@/app/ui/classes';
import { openDialog } from '@/app/ui/dialog';
import type { MenuItem } from '@/app/ui/menu';
import { attempt } from '@/app/ui/toast';
import type { Session } from '@/lib/contracts/sessions';
import { SessionLink } from '../session-link';
import { byUrgency } from '../session-state';
import { StateIcon } from '../state-icon';

const STATES_SHOWN = 5;
const FACT = 'flex shrink-0 items-center gap-1';

function open(name: keyof typeof import('./dialogs'), id: string): void {
  attempt(import('./dialogs').then(({ [name]: Content }) => openDialog(<Content id={id} />)));
}

export function useTieCommands({ id, parentId }: Session): MenuItem[] {
  const hasChildren = useSessions().data?.some((session) => session.parentId === id);
  const family = { title: 'Parent and children', icon: Network, run: () => open('FamilyDialog', id) };
  return [
    ...(parentId || hasChildren ? [family] : []),
    { title: 'Queued inputs', icon: ListOrdered, rare: true, run: () => open('QueueDialog', id) },
    { title: 'Metadata', icon: Braces, rare: true, run: () => open('MetadataDialog', id) },
  ];
}

interface FactProps {
  label: string;
  onPress: () => void;
  className?: string;
  children: ReactNode;
}

/** Too small for a thumb, which has the session's menu. */
function Fact({ label, onPress, className, children }: FactProps): ReactNode {
  const byThumb = useMediaQuery(`(pointer: coarse), ${PHONE_QUERY}`);
  const shared = { 'aria-label': label, title: label, className: classes(FACT, className), children };
  if (byThumb) return <span role="img" {...shared} />;
  return (
    <button
      type="button"
      onClick={onPress}
      {...shared}
      className={classes(shared.className, 'h-7 rounded-md hover:text-ink')}
    />
  );
}

export function Ties({ session }: { session: Session }): ReactNode {
  const { id } = session;
  const sessions = useSessions().data ?? [];
  const parent = sessions.find((each) => each.id === session.parentId);
  const children = byUrgency(sessions.filter(({ parentId }) => parentId === id));
  const inputs = useRead('inputs.list', { id }).data?.items ?? [];
  const failed = inputs.filter(({ problem }) => problem).length;
  const queue = [
    inputs.length > failed && `${inputs.length - failed} queued`,
    failed > 0 && `${failed} not sent`,
  ]
    .filter(Boolean)
    .join(', ');
  const keys = Object.keys(session.metadata).length;
  const kin = `${children.length} ${children.length === 1 ? 'child' : 'children'}`;
  return (
    <>
      {parent && (
        <SessionLink
          id={parent.id}
          title={`Started by ${parent.name}`}
          aria-label={`Started by ${parent.name}`}
          className="flex max-w-40 min-w-3.5 items-center gap-1 hover:text-ink"
        >
          <CornerDownRight className="size-3.5" />
          <span className="truncate @max-md:hidden">{parent.name}</span>
        </SessionLink>
      )}
      {children.length > 0 && (
        <Fact label={kin} onPress={() => open('FamilyDialog', id)}>
          <Network className="size-3.5" />
          <span className="@max-2xl:hidden">{kin}</span>
          <span className="@2xl:hidden">{children.length}</span>
          <span className="flex gap-0.5 @max-lg:*:not-first:hidden">
            {children.slice(0, STATES_SHOWN).map((child) => (
              <StateIcon key={child.id} session={child} />
            ))}
          </span>
        </Fact>
      )}
      {queue && (
        <Fact
          label={`Inputs: ${queue}`}
          onPress={() => open('QueueDialog', id)}
          className={failed > 0 ? 'text-danger' : undefined}
        >
          <ListOrdered className="size-3.5" />
          <span className="@max-2xl:hidden">{queue}</span>
          <span className="@2xl:hidden">{inputs.length}</span>
        </Fact>
      )}
      {keys > 0 && (
        <Fact
          label={`Metadata: ${keys}`}
          onPress={() => open('MetadataDialog', id)}
          className="@max-lg:hidden"
        >
          <Braces className="size-3.5" />
          {keys}
        </Fact>
      )}
    </>
  );
}
