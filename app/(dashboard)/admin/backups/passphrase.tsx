// The fields for a backup's passphrase.
import type { ReactNode } from 'react';
import { Field } from '@/app/ui/fields';
import { DroverError } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';

export function NewPassphrase(): ReactNode {
  const common = { type: 'password', autoComplete: 'new-password', required: true };
  return (
    <>
      <Field
        {...common}
        name="passphrase"
        label="Passphrase"
        minLength={LIMITS.passphraseMinChars}
        help={`At least ${LIMITS.passphraseMinChars} characters. Keep it away from this machine: without it, nothing in the backup can be read.`}
      />
      <Field {...common} name="again" label="Once more" />
    </>
  );
}

export function newPassphraseIn(field: (name: string) => string): string {
  if (field('passphrase') === field('again')) return field('passphrase');
  throw new DroverError('invalid_input', 'The two passphrases differ.', 'Type them again.');
}

export function OldPassphrase(): ReactNode {
  return (
    <Field
      type="password"
      name="passphrase"
      label="Passphrase"
      help="Leave it empty to try the one that this server has."
    />
  );
}
