// Opens Go to file. Its code loads when it is first wanted.
import { openDialog } from '@/app/ui/dialog';
import { attempt } from '@/app/ui/toast';
import type { Panel } from '../panel-context';

export function openGoToFile(panel: Panel): void {
  attempt(import('./go-to-file').then(({ GoToFile }) => openDialog(<GoToFile panel={panel} />)));
}
