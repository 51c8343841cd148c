// The fields of what is sent to a program: a text, and named keys after it.
import type { ReactNode } from 'react';
import { isTouch } from '@/app/client/device';
import { Field } from '@/app/ui/fields';
import { DroverError } from '@/lib/errors';
import { encodeKey, KEY_HELP } from '@/lib/keys';
import { LIMITS } from '@/lib/limits';
import { Words } from '../../tasks/words';

/** Reads the form around `InputFields`. */
export function inputOf(text: string, field: (name: string) => string): { text?: string; keys: string[] } {
  const keys = field('keys').split(/\s+/).filter(Boolean);
  const unknown = keys.find((key) => encodeKey(key) === undefined);
  if (unknown) throw new DroverError('invalid_input', `“${unknown}” is no key.`, `There are ${KEY_HELP}.`);
  if (!text && keys.length === 0)
    throw new DroverError('invalid_input', 'There is nothing to send.', 'Type a text, or name a key.');
  return { text: text || undefined, keys };
}

interface InputFieldsProps {
  text: string;
  onChange: (text: string) => void;
  /** Goes beside the keys. */
  children?: ReactNode;
}

export function InputFields({ text, onChange, children }: InputFieldsProps): ReactNode {
  return (
    <>
      <Words
        label="Text"
        placeholder="An agent gets it as a prompt. Any other program has it typed, with Enter."
        required={false}
        autoFocus={!isTouch()}
        maxLength={LIMITS.sentChars}
        value={text}
        onChange={onChange}
      />
      <div className="flex gap-3 *:first:min-w-0 *:first:flex-1">
        <Field name="keys" label="Keys after it" placeholder="ctrl-c" help="By name, with spaces between." />
        {children}
      </div>
    </>
  );
}
