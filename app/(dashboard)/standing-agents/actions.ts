// Putting a standing agent away, and bringing it back.
import { Archive, ArchiveRestore, Trash2 } from 'lucide-react';
import { toast } from 'sonner';
import { change } from '@/app/client/changes';
import { askToConfirm } from '@/app/ui/ask';
import type { MenuItem } from '@/app/ui/menu';
import { attempt, UNDO_MS } from '@/app/ui/toast';
import type { StandingAgent } from '@/lib/contracts/standing';

function lossOf({ status, remote }: StandingAgent): string {
  if (status === 'draft') return 'The answers that you have given so far are lost.';
  const elsewhere = !remote
    ? 'It has no remote, so only a backup could bring them back.'
    : remote.pending
      ? 'Its remote lacks the latest changes, which are lost.'
      : 'It can be restored from its remote.';
  return `Its files, their history and its schedules are deleted. ${elsewhere} Its project and its chats stay.`;
}

export function actionsOf(agent: StandingAgent, afterDelete?: () => void): MenuItem[][] {
  const { id, name, status } = agent;
  const restore = (): void => attempt(change('standing.restore', { id }));
  async function archive(): Promise<void> {
    await change('standing.archive', { id });
    toast(`Archived “${name}”`, { id, duration: UNDO_MS, action: { label: 'Undo', onClick: restore } });
  }
  const remove = (): void =>
    askToConfirm({
      title: `Delete “${name}” for good?`,
      text: lossOf(agent),
      action: 'Delete',
      async run() {
        await change('standing.delete', { id });
        // There is nothing left to undo.
        toast.dismiss(id);
        afterDelete?.();
      },
    });
  if (status === 'ready') return [[{ title: 'Archive', icon: Archive, run: () => attempt(archive()) }]];
  const deleting = [{ title: 'Delete', icon: Trash2, danger: true, run: remove }];
  return status === 'draft'
    ? [deleting]
    : [[{ title: 'Bring back', icon: ArchiveRestore, run: restore }], deleting];
}
