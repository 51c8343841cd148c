'use client';
// A form that shows its progress and its error, and keeps what was typed.
import { useMutation } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { ErrorNote } from './states';

interface FormProps {
  /** `field` reads an input by its name. */
  onSubmit: (field: (name: string) => string) => Promise<unknown>;
  footer: (busy: boolean) => ReactNode;
  children?: ReactNode;
}

/** A long form can be sent by a key, with its end out of view. The note's margin brings the buttons too. */
function bringIntoView(note: HTMLElement | null): void {
  note?.scrollIntoView({ block: 'nearest' });
}

export function Form({ onSubmit, footer, children }: FormProps): ReactNode {
  const submit = useMutation({
    mutationFn: (data: FormData) => onSubmit((name) => String(data.get(name) ?? '')),
  });
  return (
    <form
      // Before hydration the browser submits by itself, and GET would put a password in the address.
      method="post"
      className="grid grid-cols-1 gap-4"
      onSubmit={(event) => {
        event.preventDefault();
        if (!submit.isPending) submit.mutate(new FormData(event.currentTarget));
      }}
    >
      {children}
      {submit.error && (
        <div ref={bringIntoView} className="scroll-mb-20">
          <ErrorNote error={submit.error} />
        </div>
      )}
      {footer(submit.isPending)}
    </form>
  );
}
