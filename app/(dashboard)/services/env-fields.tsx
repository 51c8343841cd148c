// Rows of names and values: the environment of one service.
import type { ReactNode } from 'react';
import { type Pair, PairFields } from '@/app/ui/pair-fields';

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
      <PairFields pairs={pairs} placeholder="NAME" onChange={onChange} />
      <p className="text-xs text-muted">These are not hidden. Keep secrets under Variables.</p>
    </fieldset>
  );
}
