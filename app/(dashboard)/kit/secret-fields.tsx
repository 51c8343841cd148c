// Rows of names and secret values: an MCP server's variables or headers.
import { Plus, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { Button, IconButton } from '@/app/ui/button';
import { classes } from '@/app/ui/classes';
import { CodeBox } from '@/app/ui/code-field';
import { Input } from '@/app/ui/fields';
import { namedValues } from '@/app/ui/named-values';

export interface Secret {
  name: string;
  value: string;
  /** The server has a value for it, which an empty box keeps. */
  stored?: boolean;
}

export function valuesOf(secrets: Secret[]): Record<string, string | null> {
  return Object.fromEntries(
    namedValues(secrets.map(({ name, value, stored }) => [name, stored && !value ? null : value])),
  );
}

interface SecretFieldsProps {
  noun: 'Variable' | 'Header';
  secrets: Secret[];
  onChange: (secrets: Secret[]) => void;
}

export function SecretFields({ noun, secrets, onChange }: SecretFieldsProps): ReactNode {
  return (
    <fieldset className="grid min-w-0 grid-cols-1 gap-1.5">
      <legend className="mb-1.5 font-medium">{noun}s</legend>
      {secrets.map((secret, row) => (
        <div
          key={row}
          className="grid grid-cols-[minmax(0,1fr)_auto] items-start gap-1.5 max-sm:mb-1.5 sm:grid-cols-[minmax(0,1fr)_minmax(0,1fr)_auto]"
        >
          <Input
            aria-label={`${noun} ${row + 1}`}
            placeholder={noun === 'Header' ? 'Authorization' : 'NAME'}
            readOnly={secret.stored}
            value={secret.name}
            onChange={(event) => onChange(secrets.with(row, { ...secret, name: event.target.value }))}
            className="font-mono text-xs read-only:bg-sunken"
          />
          <CodeBox
            aria-label={`Value ${row + 1}`}
            placeholder={secret.stored ? 'Unchanged' : 'value'}
            value={secret.value}
            onChange={(event) => onChange(secrets.with(row, { ...secret, value: event.target.value }))}
            className={classes('max-sm:row-start-2', secret.value !== '' && '[-webkit-text-security:disc]')}
          />
          <IconButton
            icon={X}
            label={`Remove ${secret.name || `row ${row + 1}`}`}
            onClick={() => onChange(secrets.toSpliced(row, 1))}
          />
        </div>
      ))}
      <Button icon={Plus} onClick={() => onChange([...secrets, { name: '', value: '' }])} className="w-fit">
        Add a {noun.toLowerCase()}
      </Button>
      <p className="text-xs text-muted">
        Values are encrypted, and never shown again. {'${NAME}'} takes one from your login shell.
      </p>
    </fieldset>
  );
}
