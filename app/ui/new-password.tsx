// A new password, typed twice.
import type { ReactNode } from 'react';
import { LIMITS } from '@/lib/limits';
import { Field } from './fields';

export function NewPasswordFields(): ReactNode {
  const shared = { type: 'password', autoComplete: 'new-password', required: true };
  return (
    <>
      <Field
        {...shared}
        label="New password"
        name="newPassword"
        minLength={LIMITS.passwordMinChars}
        help={`At least ${LIMITS.passwordMinChars} characters.`}
      />
      <Field {...shared} label="Repeat the password" name="repeatedPassword" />
    </>
  );
}

export function readNewPassword(field: (name: string) => string): string {
  if (field('newPassword') !== field('repeatedPassword')) {
    throw new Error('The two passwords differ. Type them again.');
  }
  return field('newPassword');
}
