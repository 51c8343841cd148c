// The box of an open dialog. It starts at the top of a phone, where a keyboard does not cover it.
import { X } from 'lucide-react';
import * as Radix from 'radix-ui/dialog';
import { useState, type ReactNode } from 'react';
import { IconButton } from './button';
import { classes } from './classes';

export interface DialogProps {
  title: string;
  wide?: boolean;
  /** No heading or padding: the content draws its own. */
  bare?: boolean;
  children: ReactNode;
}

export function DialogFrame({
  title,
  wide,
  bare,
  close,
  children,
}: DialogProps & { close: () => void }): ReactNode {
  const [opener] = useState(() => document.activeElement);

  function returnFocus(event: Event): void {
    event.preventDefault();
    // What the dialog led to may have taken the focus already.
    if (document.activeElement === document.body && opener instanceof HTMLElement) opener.focus();
  }

  return (
    <Radix.Root open onOpenChange={close}>
      <Radix.Portal>
        <Radix.Overlay className="fixed inset-0 z-40 flex items-start justify-center overflow-y-auto overscroll-contain bg-black/35 p-3 pt-[max(0.75rem,env(safe-area-inset-top))] md:pt-[14vh]">
          <Radix.Content
            aria-describedby={undefined}
            onCloseAutoFocus={returnFocus}
            // A stray click must not throw away what was typed.
            onInteractOutside={(event) => !bare && event.preventDefault()}
            className={classes(
              'relative w-full min-w-0 animate-appear rounded-xl border border-line-strong bg-raised shadow-float outline-none',
              wide ? 'max-w-xl' : 'max-w-md',
              !bare && 'p-4 sm:p-5',
            )}
          >
            <Radix.Title className={bare ? 'sr-only' : 'mb-4 pr-8 text-[15px] font-semibold wrap-anywhere'}>
              {title}
            </Radix.Title>
            {children}
            {!bare && (
              <IconButton
                icon={X}
                label="Close"
                onClick={close}
                className="absolute top-1.5 right-1.5 sm:top-3 sm:right-3"
              />
            )}
          </Radix.Content>
        </Radix.Overlay>
      </Radix.Portal>
    </Radix.Root>
  );
}
