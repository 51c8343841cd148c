// Copy, paste and file drop for a terminal.
import type { Terminal } from '@xterm/xterm';
import { toast } from 'sonner';
import { copyText } from '@/app/client/clipboard';
import { platform } from '@/app/client/device';
import { attachFiles } from './attach-files';
import { textOfOsc52 } from './osc52';

const CTRL_V = '\x16';
/** Inside pasted text this would end the paste, and the rest would count as typed. */
const PASTE_END = /\x1b(?=\[201~)/g;

export interface Clipboard {
  /** The selection, or else the screen. */
  copy(): void;
  paste(): void;
  chooseFiles(): void;
  /** True when the key is for the clipboard and not for the program. */
  takesKey(event: KeyboardEvent): boolean;
}

function screenText(terminal: Terminal): string {
  const buffer = terminal.buffer.active;
  const line = (row: number): string => buffer.getLine(buffer.viewportY + row)?.translateToString(true) ?? '';
  return Array.from({ length: terminal.rows }, (_, row) => line(row))
    .join('\n')
    .trimEnd();
}

async function copyOrOffer(text: string): Promise<void> {
  if (await copyText(text)) return void toast('Copied', { id: 'copy', action: undefined, duration: 1500 });
  toast('The terminal has text for your clipboard.', {
    id: 'copy',
    action: { label: 'Copy', onClick: () => void copyText(text) },
  });
}

/** Files are uploaded to the session, if there is one. */
export function connectClipboard(
  sessionId: string | undefined,
  terminal: Terminal,
  container: HTMLElement,
  signal: AbortSignal,
): Clipboard {
  /** Set from a Ctrl+V until it is known whether the clipboard holds a file. */
  let ctrlVPending = false;

  function pasteText(text: string): void {
    if (signal.aborted)
      return void toast('The terminal was closed before this could be pasted.', { description: text });
    terminal.paste(text.replace(PASTE_END, '␛'));
    terminal.focus();
  }

  function attach(files: Iterable<File>): void {
    if (sessionId) void attachFiles(sessionId, [...files], pasteText);
    else toast('A service takes no files.', { description: 'Upload them under Files.' });
  }

  function passCtrlVOn(): void {
    if (ctrlVPending) terminal.input(CTRL_V);
    ctrlVPending = false;
  }

  function onPaste(event: ClipboardEvent): void {
    event.preventDefault();
    event.stopPropagation();
    const text = event.clipboardData?.getData('text/plain');
    const files = event.clipboardData?.files ?? [];
    // Office programs put a picture of the text beside the text itself.
    if (files.length > 0 && !(text && event.clipboardData?.types.includes('text/html'))) {
      ctrlVPending = false;
      attach(files);
    } else if (ctrlVPending) passCtrlVOn();
    else if (text) pasteText(text);
  }

  function onDrop(event: DragEvent): void {
    event.preventDefault();
    const text = event.dataTransfer?.getData('text/plain');
    if (event.dataTransfer?.files.length) attach(event.dataTransfer.files);
    else if (text) pasteText(text);
  }

  function takesKey(event: KeyboardEvent): boolean {
    if (event.type !== 'keydown' || !event.ctrlKey || event.altKey || platform() === 'apple') return false;
    const key = event.key.toLowerCase();
    if (key === 'c' && (event.shiftKey || terminal.hasSelection())) {
      event.preventDefault();
      if (terminal.hasSelection()) void copyOrOffer(terminal.getSelection());
      // So that the next Ctrl+C interrupts.
      terminal.clearSelection();
      return true;
    }
    if (key === 'v' && !event.shiftKey && platform() !== 'windows') {
      // Editors need Ctrl+V, but it is also the only key with which a browser pastes an image.
      ctrlVPending = true;
      setTimeout(passCtrlVOn);
    }
    return key === 'v';
  }

  container.addEventListener('paste', onPaste, { signal, capture: true });
  container.addEventListener('dragover', (event) => event.preventDefault(), { signal });
  container.addEventListener('drop', onDrop, { signal });
  terminal.parser.registerOscHandler(52, (payload) => {
    const text = textOfOsc52(payload);
    if (text) void copyOrOffer(text);
    return true;
  });

  return {
    takesKey,
    copy: () => void copyOrOffer(terminal.getSelection() || screenText(terminal)),
    paste() {
      const explain = (): unknown =>
        toast('The browser does not let this page read the clipboard.', {
          description: 'Paste with the keyboard, or with the terminal’s context menu.',
        });
      if (window.isSecureContext) navigator.clipboard.readText().then(pasteText, explain);
      else explain();
    },
    chooseFiles() {
      const input = Object.assign(document.createElement('input'), { type: 'file', multiple: true });
      input.addEventListener('change', () => attach(input.files ?? []));
      input.click();
    },
  };
}
