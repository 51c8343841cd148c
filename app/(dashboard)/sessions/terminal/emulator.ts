// Sets up xterm: font, colours, widths, links and the renderer.
import '@xterm/xterm/css/xterm.css';
import './terminal.css';
import { Unicode11Addon } from '@xterm/addon-unicode11';
import { WebLinksAddon } from '@xterm/addon-web-links';
import { WebglAddon } from '@xterm/addon-webgl';
import { Terminal, type ITheme } from '@xterm/xterm';
import { usePreferences } from '@/app/client/preferences';
import { currentTheme } from '@/app/client/theme';
import type { Theme } from '@/lib/contracts/terminal';
import { LIMITS } from '@/lib/limits';
import { TERMINAL_COLORS } from '@/lib/terminal/colors';
import { swallowQueries } from './swallow-queries';

const FONT = '"JetBrains Mono Variable"';
const FONT_FAMILY = `${FONT}, Menlo, Consolas, "DejaVu Sans Mono", monospace`;
/** The font comes as a file for each script. A glyph drawn before its file is there stays in WebGL's cache. */
const FONT_SAMPLE = 'aāαж';

// prettier-ignore
const ANSI_NAMES = [
  'black', 'red', 'green', 'yellow', 'blue', 'magenta', 'cyan', 'white',
  'brightBlack', 'brightRed', 'brightGreen', 'brightYellow', 'brightBlue', 'brightMagenta', 'brightCyan', 'brightWhite',
];

export function xtermTheme(theme: Theme): ITheme {
  const { ansi, ...colors } = TERMINAL_COLORS[theme];
  return {
    ...colors,
    ...Object.fromEntries(ANSI_NAMES.map((name, index) => [name, ansi[index]])),
    cursorAccent: colors.background,
    selectionBackground: theme === 'dark' ? '#6f73ff59' : '#4f52d938',
  };
}

/** Cells are measured once, so this comes first. If the font fails, the next in the family is measured. */
export async function loadFont(): Promise<void> {
  await Promise.allSettled([document.fonts.load(`1em ${FONT}`, FONT_SAMPLE)]);
}

function openLink(_event: MouseEvent, address: string): void {
  if (/^https?:\/\//i.test(address)) window.open(address, '_blank', 'noopener,noreferrer');
}

/** Without WebGL, or once its context is lost, xterm draws with the DOM. */
function drawWithWebgl(terminal: Terminal, container: HTMLElement, signal: AbortSignal): void {
  const webgl = new WebglAddon();
  try {
    terminal.loadAddon(webgl);
  } catch {
    webgl.dispose();
    return;
  }
  webgl.onContextLoss(() => webgl.dispose());
  // A browser keeps few contexts, and would take a visible pane's before it collects this one.
  const contexts = [...container.querySelectorAll('canvas')].map((canvas) => canvas.getContext('webgl2'));
  signal.addEventListener('abort', () => {
    for (const context of contexts) context?.getExtension('WEBGL_lose_context')?.loseContext();
  });
}

export function openEmulator(container: HTMLElement, signal: AbortSignal): Terminal {
  const terminal = new Terminal({
    allowProposedApi: true,
    fontFamily: FONT_FAMILY,
    fontSize: usePreferences.getState().fontSize,
    theme: xtermTheme(currentTheme()),
    scrollback: LIMITS.scrollbackLines,
    // A program keeps the colours it chose at its start, also after the page changes theme.
    minimumContrastRatio: 4.5,
    macOptionClickForcesSelection: true,
    linkHandler: {
      activate: openLink,
      // An OSC 8 link's text can say anything, so show where it leads.
      hover: (_event, address) => (container.title = address),
      leave: () => container.removeAttribute('title'),
    },
  });
  signal.addEventListener('abort', () => terminal.dispose());
  terminal.loadAddon(new Unicode11Addon());
  terminal.unicode.activeVersion = '11';
  terminal.loadAddon(new WebLinksAddon(openLink));
  swallowQueries(terminal.parser);
  terminal.open(container);
  drawWithWebgl(terminal, container, signal);
  // WebGL leaves no text in the DOM, so tests and the browser's console read the screen from here.
  Object.assign(container, { terminal });
  return terminal;
}
