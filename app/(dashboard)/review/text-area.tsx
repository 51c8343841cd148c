// A text box that grows with its text, and submits its form on Ctrl+Enter (⌘Enter).
import type { ComponentProps, ReactNode } from 'react';
import { classes } from '@/app/ui/classes';

interface TextAreaProps extends ComponentProps<'textarea'> {
  label: string;
  onEscape?: () => void;
}

export function TextArea({ label, onEscape, className, ...rest }: TextAreaProps): ReactNode {
  return (
    <textarea
      aria-label={label}
      placeholder={label}
      onKeyDown={(event) => {
        if (event.nativeEvent.isComposing) return;
        if (event.key === 'Escape') onEscape?.();
        if (event.key !== 'Enter' || !(event.ctrlKey || event.metaKey)) return;
        event.preventDefault();
        event.currentTarget.form?.requestSubmit();
      }}
      className={classes(
        'field-sizing-content max-h-60 min-h-16 w-full resize-none rounded-md border border-line-strong bg-raised px-2.5 py-1.5',
        className,
      )}
      {...rest}
    />
  );
}
