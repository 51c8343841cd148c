// Offers to connect a model when pi has none. The dialog's code loads on demand.
import { api } from '@/app/client/api';
import { usePreferences } from '@/app/client/preferences';
import { openDialog } from '@/app/ui/dialog';

/** False if nothing was asked. */
export async function askForModel(start: () => void): Promise<boolean> {
  if (!usePreferences.getState().asksForModel || (await api.call('providers.status', {})).ready) return false;
  const { ModelFirst } = await import('./model-first');
  openDialog(<ModelFirst start={start} />);
  return true;
}
