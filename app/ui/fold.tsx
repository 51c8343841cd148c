// Something that is folded away until it is asked for.
import { ChevronRight } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { classes } from './classes';

export function Fold({ title, children }: { title: string; children: ReactNode }): ReactNode {
  const [open, setOpen] = useState(false);
  return (
    <>
      <button
        type="button"
        aria-expanded={open}
        onClick={() => setOpen(!open)}
        className="-my-1 flex h-control w-fit items-center gap-1.5 rounded-md pr-2 text-left text-muted hover:text-ink"
      >
        <ChevronRight className={classes('size-3.5 transition-transform', open && 'rotate-90')} />
        {title}
      </button>
      {open && children}
    </>
  );
}
