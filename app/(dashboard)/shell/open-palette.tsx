// Opens the command palette, whose code loads on demand.
import { openDialog } from '@/app/ui/dialog';
import { attempt } from '@/app/ui/toast';

export function openPalette(): void {
  attempt(import('./palette').then(({ Palette }) => openDialog(<Palette />)));
}
