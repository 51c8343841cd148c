// Opens the import for a plan that exists, or for an agent's draft. Its code loads when it is first wanted.
import { Dialog, openDialog } from '@/app/ui/dialog';
import type { ImportProps } from './import-form';

export async function openImport(props: ImportProps): Promise<void> {
  const { ImportForm } = await import('./import-form');
  openDialog(
    <Dialog title={props.plan ? `Import “${props.plan.name}” again` : 'Import the draft'} wide>
      <ImportForm {...props} />
    </Dialog>,
  );
}
