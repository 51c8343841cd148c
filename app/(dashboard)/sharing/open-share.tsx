// The menu item that opens the dialog for sharing. Its code loads when it is first wanted.
import { UserPlus } from 'lucide-react';
import { openDialog } from '@/app/ui/dialog';
import type { MenuItem } from '@/app/ui/menu';
import { attempt } from '@/app/ui/toast';
import type { Shared } from './share-dialog';

export function shareItem(shared: Shared): MenuItem {
  return {
    title: 'Share',
    icon: UserPlus,
    run: () =>
      attempt(import('./share-dialog').then(({ ShareDialog }) => openDialog(<ShareDialog {...shared} />))),
  };
}
