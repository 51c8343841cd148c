// Opens the dialog that signs a phone in, whose code loads on demand.
import { openDialog } from '@/app/ui/dialog';
import { attempt } from '@/app/ui/toast';

export function openSignInPhone(): void {
  attempt(import('./sign-in-phone').then(({ SignInPhone }) => openDialog(<SignInPhone />)));
}
