// Rows of names and values: the environment of one service.
import { Plus, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { Button, IconButton } from '@/app/ui/button';
import { CodeBox } from '@/app/ui/code-field';
import { Input } from '@/app/ui/fields';
import type { Pair } from './env-pairs';

export function EnvFields({
  pairs,
  onChange,
}: {
  pairs: Pair[];
  onChange: (pairs: Pair[]) => void;
}): ReactNode {
  return (
    <fieldset className="grid min-w-0 grid-cols-1 gap-1.5">
      <legend className="mb-1.5 font-medium">Environment</legend>
      {pairs.map(([name, value], row) => (
        <div key={row} className="grid grid-cols-[minmax(0,2fr)_minmax(0,3fr)_auto] items-start gap-1.5">
          <Input
            aria-label={`Name ${row + 1}`}
            placeholder="NAME"
            value={name}
            onChange={(event) => onChange(pairs.with(row, [event.target.value, value]))}
            className="font-mono text-xs"
          />
          <CodeBox
            aria-label={`Value ${row + 1}`}
            placeholder="value"
            value={value}
            onChange={(event) => onChange(pairs.with(row, [name, event.target.value]))}
          />
          <IconButton
            icon={X}
            label={`Remove ${name || `row ${row + 1}`}`}
            onClick={() => onChange(pairs.toSpliced(row, 1))}
          />
        </div>
      ))}
      <Button icon={Plus} onClick={() => onChange([...pairs, ['', '']])} className="w-fit">
        Add a value
      </Button>
      <p className="text-xs text-muted">These are not hidden. Keep secrets under Variables.</p>
    </fieldset>
  );
}
