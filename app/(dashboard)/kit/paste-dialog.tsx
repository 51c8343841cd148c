// Adds MCP servers from the JSON that their documentation gives.
import type { ReactNode } from 'react';
import { toast } from 'sonner';
import { api } from '@/app/client/api';
import { refresh } from '@/app/client/queries';
import { DialogFooter } from '@/app/ui/ask';
import { CodeField } from '@/app/ui/code-field';
import { closeDialog, Dialog } from '@/app/ui/dialog';
import { Form } from '@/app/ui/form';
import { DroverError } from '@/lib/errors';
import { someOf } from '@/lib/format';
import { KIT_READS } from './reads';

const EXAMPLE = `{
  "mcpServers": {
    "docs": { "url": "https://example.com/mcp" }
  }
}`;

export function PasteDialog({ onAdded }: { onAdded: (names: string[]) => void }): ReactNode {
  async function submit(field: (name: string) => string): Promise<void> {
    const { items } = await api.call('mcpServers.paste', {}, { file: new Blob([field('json')]) });
    const named = (wanted: string): string[] =>
      items.filter(({ outcome }) => outcome === wanted).map(({ name }) => name);
    const kept = `You have ${someOf(named('kept'))} already.`;
    if (named('added').length === 0)
      throw new DroverError('conflict', kept, 'Edit yours, or change the name in the JSON.');
    if (named('kept').length > 0) toast(kept, { description: 'Yours stays as it is.' });
    await refresh(KIT_READS);
    closeDialog();
    onAdded(named('added'));
  }

  return (
    <Dialog title="Paste MCP servers" wide>
      <Form onSubmit={submit} footer={(busy) => <DialogFooter action="Add and check" busy={busy} />}>
        <CodeField
          name="json"
          label="JSON"
          required
          placeholder={EXAMPLE}
          help="Variables and headers are stored encrypted. The check runs each local server’s command."
          className="max-h-[50dvh]! min-h-40"
        />
      </Form>
    </Dialog>
  );
}
