// A row of a list that can be ticked.
import { Check } from 'lucide-react';
import type { ReactNode } from 'react';

interface TickRowProps {
  checked: boolean;
  onChange: (checked: boolean) => void;
  children: ReactNode;
}

export function TickRow({ checked, onChange, children }: TickRowProps): ReactNode {
  return (
    <button
      type="button"
      role="checkbox"
      aria-checked={checked}
      onClick={() => onChange(!checked)}
      className="group flex min-h-control w-full min-w-0 items-center gap-2 px-2.5 py-1 text-left hover:bg-hover"
    >
      <span className="grid size-4 shrink-0 place-items-center rounded border border-muted bg-raised group-aria-checked:border-accent group-aria-checked:bg-accent">
        {checked && <Check className="size-3 stroke-3 text-white" />}
      </span>
      {children}
    </button>
  );
}
