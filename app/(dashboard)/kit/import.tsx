// The offer to import from Claude Code and opencode, and the dialog that does it.
import { Import } from 'lucide-react';
import type { ReactNode } from 'react';
import { toast } from 'sonner';
import { change } from '@/app/client/changes';
import { useCan } from '@/app/client/permissions';
import { useRead } from '@/app/client/queries';
import { DialogFooter } from '@/app/ui/ask';
import { Button } from '@/app/ui/button';
import { closeDialog, Dialog, openDialog } from '@/app/ui/dialog';
import { Form } from '@/app/ui/form';
import { Loaded, Note, Nothing } from '@/app/ui/states';
import { WorkButton } from '@/app/ui/work-button';
import { count, someOf } from '@/lib/format';
import { FoundList, useChosen } from './found-list';
import { Problems } from './problems';

function ImportDialog(): ReactNode {
  const query = useRead('kit.listImportable', {}, { staleTime: 0 });
  const chosen = useChosen(query.data?.items);

  async function submit(): Promise<void> {
    const { items } = await change('kit.import', { only: chosen.keys.join() });
    toast(`Imported ${someOf(items.map(({ name }) => name))}`);
    closeDialog();
  }

  const action = `Import ${chosen.keys.length || ''}`.trim();
  return (
    <Dialog title="Import from Claude Code and opencode" wide>
      <Form
        onSubmit={submit}
        footer={(busy) => <DialogFooter action={action} busy={busy} disabled={chosen.keys.length === 0} />}
      >
        <p className="text-muted">
          Drover makes copies. Their settings are only read, and what you have here stays.
        </p>
        <Loaded query={query}>
          {({ items, problems }) => (
            <>
              <Problems problems={problems} />
              {items.length > 0 ? (
                <FoundList items={items} chosen={chosen} showsFile />
              ) : (
                <Nothing>No MCP server or skill was found in their settings.</Nothing>
              )}
            </>
          )}
        </Loaded>
      </Form>
    </Dialog>
  );
}

export const openImport = (): void => openDialog(<ImportDialog />);

export function ImportOffer(): ReactNode {
  const enabled = useCan()('kit:write');
  const { data } = useRead('kit.listImportable', { asOffer: true }, { enabled });
  const fresh = data?.items.filter(({ outcome }) => outcome === 'added') ?? [];
  if (fresh.length === 0) return null;

  async function dismiss(): Promise<void> {
    await change('kit.dismissOffer', {});
    toast('You can still import from the menu at the top.');
  }

  const skills = fresh.filter(({ kind }) => kind === 'skill').length;
  const servers = fresh.length - skills;
  const amounts = [skills > 0 && count(skills, 'skill'), servers > 0 && count(servers, 'MCP server')];
  const actions = (
    <>
      <Button onClick={openImport}>Choose what to import</Button>
      <WorkButton variant="ghost" work={dismiss}>
        No thanks
      </WorkButton>
    </>
  );
  return (
    <Note icon={Import} actions={actions}>
      Your other agents have {amounts.filter(Boolean).join(' and ')} that chats could use.
    </Note>
  );
}
