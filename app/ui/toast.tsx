// Brief messages in the corner of the page.
import type { CSSProperties, ReactNode } from 'react';
import { toast, Toaster } from 'sonner';
import { messageOf } from '@/lib/errors';
import { hintOf } from '../client/api';
import { useTheme } from '../client/theme';
import { WithCode } from './text';

/** How long a message that offers Undo stays. */
export const UNDO_MS = 10_000;

const STYLE = {
  '--normal-bg': 'var(--raised)',
  '--normal-border': 'var(--line-strong)',
  '--normal-text': 'var(--ink)',
  fontFamily: 'inherit',
} as CSSProperties;

const OPTIONS = { classNames: { actionButton: 'pointer-coarse:h-11! pointer-coarse:px-3.5!' } };

export function Toasts(): ReactNode {
  // The default hotkey, Alt+T, is one that shells use.
  return (
    <Toaster
      theme={useTheme()}
      style={STYLE}
      toastOptions={OPTIONS}
      hotkey={['F6', 'altKey']}
      mobileOffset={{ bottom: 120 }}
    />
  );
}

export function showError(error: unknown): void {
  if (error instanceof Error && error.name === 'ChunkLoadError') {
    const description = 'The server is away, or has been updated. Try again in a moment.';
    return void toast.error('That part of the page could not be loaded.', { id: error.name, description });
  }
  const hint = hintOf(error);
  toast.error(messageOf(error), { id: messageOf(error), description: hint && <WithCode text={hint} /> });
}

/** Lets work go on by itself, and shows its error if it fails. */
export function attempt(work: Promise<unknown>): void {
  work.catch(showError);
}
