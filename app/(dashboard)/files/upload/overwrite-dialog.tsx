// Asks what to do about the files that an upload would replace.
import { Button } from '@/app/ui/button';
import { closeDialog, Dialog, openDialog } from '@/app/ui/dialog';
import { count } from '@/lib/format';
import { shown } from '../paths';

const LISTED = 6;

/** `proceed` is not called if the person cancels. */
export function askToOverwrite(
  paths: string[],
  hasOthers: boolean,
  proceed: (replace: boolean) => void,
): void {
  function answer(replace: boolean): void {
    closeDialog();
    proceed(replace);
  }
  openDialog(
    <Dialog title={`Replace ${count(paths.length, 'file')}?`}>
      <p className="text-muted">What is in the workspace now will be lost:</p>
      <ul className="my-3 rounded-lg border bg-sunken px-3 py-2 font-mono text-xs leading-5 wrap-anywhere">
        {paths.slice(0, LISTED).map((path) => (
          <li key={path}>{shown(path)}</li>
        ))}
        {paths.length > LISTED && <li className="text-muted">and {paths.length - LISTED} more</li>}
      </ul>
      <div className="mt-4 flex flex-wrap justify-end gap-2 max-sm:*:last:grow">
        <Button onClick={closeDialog}>Cancel</Button>
        {hasOthers && <Button onClick={() => answer(false)}>Upload only the rest</Button>}
        <Button variant="danger" onClick={() => answer(true)}>
          Replace
        </Button>
      </div>
    </Dialog>,
  );
}
