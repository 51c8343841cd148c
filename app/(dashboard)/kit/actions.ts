// What can be done to an item of any kind.
import { Trash2 } from 'lucide-react';
import { toast } from 'sonner';
import { api } from '@/app/client/api';
import { change } from '@/app/client/changes';
import type { MenuItem } from '@/app/ui/menu';
import { attempt, UNDO_MS } from '@/app/ui/toast';
import type { InputOf } from '@/lib/contracts';
import type { ItemKind } from '@/lib/contracts/kit';

export const KIND_NAMES: Record<ItemKind, string> = {
  skill: 'Skill',
  prompt: 'Prompt',
  mcpServer: 'MCP server',
};

/** Fetched first, since a link would save a refusal as the file. */
export function download<Name extends 'kit.export' | 'mcpServers.export'>(
  name: Name,
  input: InputOf<Name>,
): void {
  async function save(): Promise<void> {
    const response = await api.open(name, input);
    const fileName = /UTF-8''(.*)/.exec(response.headers.get('content-disposition') ?? '')?.[1] ?? '';
    const href = URL.createObjectURL(await response.blob());
    Object.assign(document.createElement('a'), { href, download: decodeURIComponent(fileName) }).click();
    // Safari reads it only once the user has agreed to the download.
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }
  attempt(save());
}

export function deleteAction(kind: ItemKind, name: string): MenuItem {
  async function remove(): Promise<void> {
    await change('kit.delete', { kind, name });
    const undo = { label: 'Undo', onClick: () => attempt(change('kit.restore', { kind, name })) };
    toast(`Deleted ${name}`, { duration: UNDO_MS, action: undo });
  }
  return { title: 'Delete', icon: Trash2, danger: true, run: () => attempt(remove()) };
}
