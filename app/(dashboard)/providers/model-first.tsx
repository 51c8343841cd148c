// Comes between a prompt and a pi that has no model, where the prompt would only fail.
import { useState, type ReactNode } from 'react';
import { usePreferences } from '@/app/client/preferences';
import { Button } from '@/app/ui/button';
import { closeDialog, Dialog } from '@/app/ui/dialog';
import type { Draft } from './draft';
import { Picker } from './picker';
import { ProviderForm } from './provider-form';

export function ModelFirst({ start }: { start: () => void }): ReactNode {
  const [draft, setDraft] = useState<Draft>();
  function goOn(): void {
    closeDialog();
    start();
  }
  function goOnWithout(): void {
    usePreferences.setState({ asksForModel: false });
    goOn();
  }
  return (
    <Dialog title="Connect a model" wide>
      <div className="@container grid grid-cols-1 gap-4">
        <p className="text-muted">pi has no model yet. Your work starts as soon as one answers.</p>
        {draft ? (
          <ProviderForm start={draft} testsFirst back={['Back', () => setDraft(undefined)]} onSaved={goOn} />
        ) : (
          <>
            <Picker onPick={setDraft} />
            <Button onClick={goOnWithout} className="sm:ml-auto">
              Start anyway, and stop asking
            </Button>
          </>
        )}
      </div>
    </Dialog>
  );
}
