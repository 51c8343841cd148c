// What can be done to an item of any kind.
import { Trash2 } from 'lucide-react';
import { toast } from 'sonner';
import { change } from '@/app/client/changes';
import type { MenuItem } from '@/app/ui/menu';
import { attempt, UNDO_MS } from '@/app/ui/toast';
import type { ItemKind } from '@/lib/contracts/kit';

export const KIND_NAMES: Record<ItemKind, string> = {
  skill: 'Skill',
  prompt: 'Prompt',
  mcpServer: 'MCP server',
};

export function deleteAction(kind: ItemKind, name: string): MenuItem {
  async function remove(): Promise<void> {
    await change('kit.delete', { kind, name });
    const undo = { label: 'Undo', onClick: () => attempt(change('kit.restore', { kind, name })) };
    toast(`Deleted ${name}`, { duration: UNDO_MS, action: undo });
  }
  return { title: 'Delete', icon: Trash2, danger: true, run: () => attempt(remove()) };
}
