// What React knows about a terminal. It changes rarely: keys and output never pass through it.
import type { Size } from '@/lib/socket-events';

export interface TerminalState {
  link: 'connecting' | 'live' | 'offline';
  /** Why attaching failed. */
  error: Error | null;
  /** There is output below what the person is reading. */
  newOutput: boolean;
  /** The terminal's size, while another viewer keeps it larger than this pane. */
  oversize: Size | null;
  /** A finger has selected text, and let go. */
  selected: boolean;
  /** The key bar's modifiers that wait for the next key. */
  ctrl: boolean;
  alt: boolean;
}

export const INITIAL_STATE: TerminalState = {
  link: 'connecting',
  error: null,
  newOutput: false,
  oversize: null,
  selected: false,
  ctrl: false,
  alt: false,
};

export type Report = (change: Partial<TerminalState>) => void;
