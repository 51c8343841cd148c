// Shows the host key that a pod offers, for an admin to confirm.
import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { api } from '@/app/client/api';
import { change } from '@/app/client/changes';
import { DialogFooter } from '@/app/ui/ask';
import { closeDialog, Dialog } from '@/app/ui/dialog';
import { Form } from '@/app/ui/form';
import { Loaded, Note } from '@/app/ui/states';
import { CopyableCommand } from '@/app/ui/text';
import type { Pod } from '@/lib/contracts/pods';

export function HostKeyDialog({ pod: { id, fingerprint: old } }: { pod: Pod }): ReactNode {
  // Read once for each opening: what is confirmed must be what was compared.
  const offered = useQuery({
    queryKey: ['pods.fingerprint', { id }],
    queryFn: () => api.call('pods.fingerprint', { id }),
    ...{ gcTime: 0, staleTime: 'static' },
  });
  const trust = (): Promise<void> =>
    change('pods.trust', { id, fingerprint: offered.data?.fingerprint ?? '' }).then(closeDialog);
  const isNew = offered.data?.trusted === false;

  return (
    <Dialog title={`The host key of ${id}`} wide>
      <Form
        onSubmit={trust}
        footer={(busy) => isNew && <DialogFooter action="Trust this key" busy={busy} danger={old !== null} />}
      >
        <Loaded query={offered}>
          {({ type, fingerprint, trusted }) => (
            <>
              {!trusted && old && (
                <Note tone="warning">
                  This is not the key that was confirmed, <code className="text-xs">{old}</code>. Unless the
                  machine was rebuilt, someone may be in between.
                </Note>
              )}
              <div>
                <CopyableCommand command={fingerprint} label="Copy the fingerprint" />
              </div>
              <p className="text-muted">
                {trusted
                  ? 'This is the key that was confirmed. Drover accepts no other.'
                  : 'Drover will accept this key only. Compare its fingerprint with the one in your vendor’s console, or with what this prints in the machine’s web terminal:'}
              </p>
              {!trusted && (
                <div>
                  <CopyableCommand
                    command={`ssh-keygen -lf /etc/ssh/ssh_host_${/ed25519|ecdsa/.exec(type)?.[0] ?? 'rsa'}_key.pub`}
                  />
                </div>
              )}
            </>
          )}
        </Loaded>
      </Form>
    </Dialog>
  );
}
