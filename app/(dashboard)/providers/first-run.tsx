// Offers the guide to a first answer while pi has no model. Until it is opened, it costs one small request.
import { Sparkles, X } from 'lucide-react';
import dynamic from 'next/dynamic';
import { useState, type ReactNode } from 'react';
import { create } from 'zustand';
import { persist } from 'zustand/middleware';
import { useCan } from '@/app/client/permissions';
import { useRead } from '@/app/client/queries';
import { Button, IconButton } from '@/app/ui/button';
import { Skeleton } from '@/app/ui/states';

const Guide = dynamic(async () => (await import('./guide')).Guide, { loading: () => <Skeleton /> });

const useDismissed = create(persist(() => ({ dismissed: false }), { name: 'drover.firstRun' }));

/** With `always`, it cannot be dismissed: for where there is no way on without a model. */
export function FirstRun({ always }: { always?: boolean }): ReactNode {
  const [open, setOpen] = useState(false);
  const can = useCan();
  const isWanted = (!useDismissed().dismissed || !!always) && can('sessions:write');
  const status = useRead('providers.status', {}, { enabled: isWanted }).data;
  // Once open it stays, since its last step comes after there is a model.
  if (!open && (!isWanted || status?.ready !== false)) return null;

  const isAdmin = can('server:admin');
  return (
    <section aria-label="Connect a model" className="card shrink-0">
      <div className="flex items-center gap-1 py-2.5 pr-2 pl-4">
        <Sparkles className="mr-2 text-accent-ink max-sm:hidden" />
        <div className="min-w-0 flex-1 pr-1">
          <h2 className="font-medium">Connect a model</h2>
          <p className="text-xs text-muted">
            {isAdmin
              ? 'The built-in agent, pi, needs a key or a local server.'
              : 'pi has none yet. Ask an admin to add a provider.'}
          </p>
        </div>
        {isAdmin && !open && (
          <Button variant={always ? 'primary' : 'secondary'} onClick={() => setOpen(true)}>
            Set up
          </Button>
        )}
        {open && <IconButton icon={X} label="Close the guide" onClick={() => setOpen(false)} />}
        {!open && !always && (
          <IconButton icon={X} label="Dismiss" onClick={() => useDismissed.setState({ dismissed: true })} />
        )}
      </div>
      {open && (
        <div className="@container border-t p-4">
          <Guide />
        </div>
      )}
    </section>
  );
}
