// Opens the dialog that makes work. Its code loads when it is first wanted.
import { openDialog } from '@/app/ui/dialog';
import { attempt } from '@/app/ui/toast';
import type { WorkKind } from './new-work';

/** Without a project, it is the one that was chosen last. */
export function openNewWork(kind: WorkKind, projectId?: string): void {
  attempt(import('./new-work').then(({ NewWork }) => openDialog(<NewWork {...{ kind, projectId }} />)));
}
