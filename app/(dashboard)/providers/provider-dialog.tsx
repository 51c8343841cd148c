// The dialog that adds or edits a provider.
import { useState, type ReactNode } from 'react';
import { toast } from 'sonner';
import { closeDialog, Dialog } from '@/app/ui/dialog';
import type { Provider } from '@/lib/contracts/providers';
import { draftOf, labelOf } from './draft';
import { Picker } from './picker';
import { ProviderForm, type Saved } from './provider-form';

function finish({ name }: Saved): void {
  closeDialog();
  toast(`Saved ${labelOf(name)}`);
}

export function ProviderDialog({ provider }: { provider?: Provider }): ReactNode {
  const [draft, setDraft] = useState(provider && draftOf(provider));
  return (
    <Dialog wide title={`${provider ? 'Edit' : 'Add'} ${draft?.name ? labelOf(draft.name) : 'a provider'}`}>
      {draft ? (
        <ProviderForm
          start={draft}
          isEdit={!!provider}
          back={provider ? ['Cancel', closeDialog] : ['Back', () => setDraft(undefined)]}
          onSaved={finish}
        />
      ) : (
        <Picker onPick={setDraft} />
      )}
    </Dialog>
  );
}
