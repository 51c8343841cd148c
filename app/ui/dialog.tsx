'use client';
// Modal dialogs. One is open at a time, and any code can open it.
import { Fragment, useEffect, type ReactNode } from 'react';
import { create } from 'zustand';
import type { DialogFrame, DialogProps } from './dialog-frame';
import { showError } from './toast';

const useOpenDialog = create<{ content: ReactNode; serial: number }>(() => ({ content: null, serial: 0 }));
const useFrame = create<{ Frame?: typeof DialogFrame }>(() => ({}));

async function loadFrame(): Promise<void> {
  useFrame.setState({ Frame: (await import('./dialog-frame')).DialogFrame });
}

export function openDialog(content: ReactNode): void {
  useOpenDialog.setState(({ serial }) => ({ content, serial: serial + 1 }));
  loadFrame().catch((error: unknown) => {
    closeDialog();
    showError(error);
  });
}

export function closeDialog(): void {
  useOpenDialog.setState({ content: null });
}

/** A page that is only looked at never pays for dialogs, and the first one still opens at once. */
function loadFrameOnFirstTouch(): () => void {
  const stop = new AbortController();
  const options = { once: true, capture: true, signal: stop.signal };
  for (const type of ['pointerdown', 'keydown'])
    window.addEventListener(type, () => void Promise.allSettled([loadFrame()]), options);
  return () => stop.abort();
}

export function DialogOutlet(): ReactNode {
  const { content, serial } = useOpenDialog();
  useEffect(loadFrameOnFirstTouch, []);
  return useFrame().Frame && <Fragment key={serial}>{content}</Fragment>;
}

/** For what is given to `openDialog`. */
export function Dialog(props: DialogProps): ReactNode {
  const { Frame } = useFrame();
  return Frame && <Frame {...props} close={closeDialog} />;
}
