// Rows of names and values that a person edits.
import { Plus, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { Button, IconButton } from './button';
import { CodeBox } from './code-field';
import { Input } from './fields';

export type Pair = [name: string, value: string];

interface PairFieldsProps {
  pairs: Pair[];
  /** Of a name. */
  placeholder: string;
  onChange: (pairs: Pair[]) => void;
}

export function PairFields({ pairs, placeholder, onChange }: PairFieldsProps): ReactNode {
  return (
    <>
      {pairs.map(([name, value], row) => (
        <div key={row} className="grid grid-cols-[minmax(0,2fr)_minmax(0,3fr)_auto] items-start gap-1.5">
          <Input
            aria-label={`Name ${row + 1}`}
            placeholder={placeholder}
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
    </>
  );
}
