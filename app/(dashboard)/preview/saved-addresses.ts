// A project's saved preview addresses, as menu items.
import { Bookmark, BookmarkMinus, BookmarkPlus } from 'lucide-react';
import { toast } from 'sonner';
import { change } from '@/app/client/changes';
import { useCan } from '@/app/client/permissions';
import { useRead } from '@/app/client/queries';
import type { MenuItem } from '@/app/ui/menu';
import { attempt } from '@/app/ui/toast';

export interface Address {
  /** A target's key. */
  service: string;
  path: string;
}

export function useSavedAddresses(id: string, shown: Address, go: (address: Address) => void): MenuItem[] {
  const saved = useRead('addresses.list', { id }).data?.items ?? [];
  const current = saved.find(({ service, path }) => service === shown.service && path === shown.path);
  const items = saved.map((each) => ({
    title: `${each.service} ${each.path}`,
    icon: Bookmark,
    run: () => go(each),
  }));
  if (!useCan()('workspaces:write')) return items;

  const save = (): void =>
    attempt(change('addresses.save', { id, ...shown }).then(() => toast(`Saved ${shown.path}`)));
  return [
    ...items,
    current
      ? {
          title: 'Forget this address',
          icon: BookmarkMinus,
          run: () => attempt(change('addresses.delete', { id, addressId: current.id })),
        }
      : { title: 'Save this address', icon: BookmarkPlus, run: save },
  ];
}
