// A session's tab.
import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import type { TabRenderProps } from 'react-resizable-panels';
import { useSession } from '@/app/client/queries';
import { StateIcon } from '../state-icon';

interface DockTabProps {
  id: string;
  props: TabRenderProps;
  activate: () => void;
  close: () => void;
}

export function DockTab({ id, props, activate, close }: DockTabProps): ReactNode {
  const { session } = useSession(id);
  return (
    <div
      {...props}
      title={session?.name}
      onClick={(event) => {
        props.onClick?.(event);
        activate();
      }}
      onAuxClick={(event) => event.button === 1 && close()}
    >
      {session && <StateIcon session={session} />}
      <span className="truncate">{session?.name ?? 'Session'}</span>
      {/* Not a button, which a tab may not contain. From the keyboard, Delete closes a tab. */}
      <span
        aria-hidden
        title="Close the tab; the session goes on"
        onPointerDown={(event) => event.stopPropagation()}
        onClick={(event) => {
          event.stopPropagation();
          close();
        }}
        className="rounded p-1 text-muted group-hover:opacity-100 group-aria-selected:opacity-100 hover:bg-hover hover:text-ink pointer-fine:opacity-0"
      >
        <X className="size-3.5" />
      </span>
    </div>
  );
}
