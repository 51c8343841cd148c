// A box for a command or a value. It starts as one line, and keeps the line breaks that an input would drop.
import type { ComponentProps, ReactNode } from 'react';
import { classes } from './classes';
import { Labelled } from './fields';

export function CodeBox({ className, ...rest }: ComponentProps<'textarea'>): ReactNode {
  return (
    <textarea
      rows={1}
      autoComplete="off"
      autoCapitalize="off"
      autoCorrect="off"
      spellCheck={false}
      className={classes(
        'field-sizing-content max-h-60 w-full min-w-0 resize-none rounded-md border border-line-strong bg-raised px-2.5 py-[calc((var(--control)-1.375rem)/2)] font-mono text-xs leading-5',
        className,
      )}
      {...rest}
    />
  );
}

interface CodeFieldProps extends ComponentProps<'textarea'> {
  label: string;
  help?: string;
}

export function CodeField({ label, help, ...rest }: CodeFieldProps): ReactNode {
  return (
    <Labelled label={label} help={help}>
      {(link) => <CodeBox {...link} {...rest} />}
    </Labelled>
  );
}
