// The terminal's colours. The browser paints with them, and the host reports them to programs that ask.
import type { Theme } from '../contracts/terminal';

export interface TerminalColors {
  foreground: string;
  background: string;
  cursor: string;
  /** Black, red, green, yellow, blue, magenta, cyan and white, then their bright forms. */
  ansi: readonly string[];
}

export const TERMINAL_COLORS: Record<Theme, TerminalColors> = {
  dark: {
    foreground: '#dcdfe4',
    background: '#101114',
    cursor: '#dcdfe4',
    // prettier-ignore
    ansi: [
      '#2a2d34', '#f0717a', '#7fcf8f', '#e6c069', '#6fa8f7', '#c79bf2', '#62c7d3', '#c4c8d0',
      '#7d838f', '#ff9199', '#9be5a9', '#f5d68a', '#94c0ff', '#dbb8ff', '#88dfe9', '#f4f5f7',
    ],
  },
  light: {
    foreground: '#24272e',
    background: '#ffffff',
    cursor: '#24272e',
    // prettier-ignore
    ansi: [
      '#24272e', '#c4262f', '#1a7a36', '#8a6100', '#1c5fd1', '#8540c9', '#12737f', '#6d7380',
      '#5a606c', '#a81820', '#11642a', '#6f4d00', '#2f72e6', '#9a55dd', '#1b8794', '#8b919d',
    ],
  },
};
