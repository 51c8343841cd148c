'use client';
// Modal dialogs. One is open at a time, and any code can open it.
import { X } from 'lucide-react';
import * as Radix from 'radix-ui/dialog';
import { Fragment, useState, type ReactNode } from 'react';
import { create } from 'zustand';
import { IconButton } from './button';
import { classes } from './classes';

const useOpenDialog = create<{ content: ReactNode; serial: number }>(() => ({ content: null, serial: 0 }));

export function openDialog(content: ReactNode): void {
  useOpenDialog.setState(({ serial }) => ({ content, serial: serial + 1 }));
}

export function closeDialog(): void {
  useOpenDialog.setState({ content: null });
}

export function DialogOutlet(): ReactNode {
  const { content, serial } = useOpenDialog();
  return <Fragment key={serial}>{content}</Fragment>;
}

interface DialogProps {
  title: string;
  wide?: boolean;
  /** No heading or padding: the content draws its own. */
  bare?: boolean;
  children: ReactNode;
}

export function Dialog({ title, wide, bare, children }: DialogProps): ReactNode {
  const [opener] = useState(() => document.activeElement);

  function returnFocus(event: Event): void {
    event.preventDefault();
    // What the dialog led to may have taken the focus already.
    if (document.activeElement === document.body && opener instanceof HTMLElement) opener.focus();
  }

  return (
    <Radix.Root open onOpenChange={closeDialog}>
      <Radix.Portal>
        <Radix.Overlay className="fixed inset-0 z-40 flex items-start justify-center overflow-y-auto bg-black/35 p-3 md:pt-[14vh]">
          <Radix.Content
            aria-describedby={undefined}
            onCloseAutoFocus={returnFocus}
            // A stray click must not throw away what was typed.
            onInteractOutside={(event) => !bare && event.preventDefault()}
            className={classes(
              'relative w-full min-w-0 animate-appear rounded-xl border border-line-strong bg-raised shadow-float outline-none',
              wide ? 'max-w-xl' : 'max-w-md',
              !bare && 'p-5',
            )}
          >
            <Radix.Title className={bare ? 'sr-only' : 'mb-4 pr-8 text-[15px] font-semibold wrap-anywhere'}>
              {title}
            </Radix.Title>
            {children}
            {!bare && (
              <IconButton icon={X} label="Close" onClick={closeDialog} className="absolute top-3 right-3" />
            )}
          </Radix.Content>
        </Radix.Overlay>
      </Radix.Portal>
    </Radix.Root>
  );
}
