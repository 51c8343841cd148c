// Whether what a user is to be given can hold.
import type { Standing } from '@/lib/contracts/people';
import { DroverError } from '@/lib/errors';

export function requireSound({ role, osAccount, sandbox }: Omit<Standing, 'teamId'>): Promise<void> {
  if (role === 'admin' && (osAccount || sandbox !== 'off'))
    throw new DroverError(
      'invalid_input',
      'An admin can undo any isolation, so it cannot be given one.',
      'Make them a member, or leave the OS account and the sandbox out.',
    );
  return Promise.resolve();
}
