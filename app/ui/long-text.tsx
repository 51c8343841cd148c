// Text as it was written, folded to its first lines if it is long.
import { useState, type ReactNode } from 'react';
import { classes } from './classes';

const SHOWN_LINES = 6;
const SHOWN_CHARS = 480;

export function LongText({ text, className }: { text: string; className?: string }): ReactNode {
  const [open, setOpen] = useState(false);
  const whole = text.trimEnd();
  const start = whole.slice(0, SHOWN_CHARS).split('\n', SHOWN_LINES).join('\n');
  const isLong = start.length < whole.length;
  return (
    <div className="min-w-0">
      <p className={classes('wrap-anywhere whitespace-pre-wrap', className)}>
        {isLong && !open ? `${start.replace(/[\ud800-\udbff]$/, '').trimEnd()}…` : whole}
      </p>
      {isLong && (
        <button
          type="button"
          aria-expanded={open}
          onClick={() => setOpen(!open)}
          className="-mb-1.5 h-control rounded-md text-xs font-medium text-accent-ink hover:underline"
        >
          {open ? 'Show less' : 'Show all'}
        </button>
      )}
    </div>
  );
}
