// Sends keys, pastes and the mouse to the program.
import type { Terminal } from '@xterm/xterm';
import { toast } from 'sonner';
import type { Attachment } from './attachment';
import type { Clipboard } from './clipboard';

const FOCUS_MODE = 1004;
/** Focus changes, and the mouse moving with no button down: a person causes these by only watching. */
const PASSIVE_REPORT = /^\x1b\[(?:[IO]|<(?:35|39|43|51);\d+;\d+M)$/;

interface InputOptions {
  terminal: Terminal;
  attachment: Attachment;
  clipboard: Clipboard;
  ownsSize: () => boolean;
  shiftEnter: () => string;
  /** Applies the key bar's sticky modifiers. */
  modify: (data: string) => string;
}

export function forwardInput({
  terminal,
  attachment,
  clipboard,
  ownsSize,
  shiftEnter,
  modify,
}: InputOptions): void {
  // xterm reports the focus whenever the mode is switched on, which every snapshot does again.
  let switchingFocusMode = false;
  terminal.parser.registerCsiHandler({ prefix: '?', final: 'h' }, (modes) => {
    if (modes.includes(FOCUS_MODE)) {
      switchingFocusMode = true;
      queueMicrotask(() => (switchingFocusMode = false));
    }
    return false;
  });

  function type(data: string | Uint8Array): void {
    if (attachment.send(data)) return attachment.showLatest();
    toast.error('What you typed was not sent.', {
      id: 'not-sent',
      description: 'The terminal is offline. Type it again once it is connected.',
    });
  }

  terminal.onData((data) => {
    if (!PASSIVE_REPORT.test(data)) type(modify(data));
    // Input takes over the size, and watching must not.
    else if (!switchingFocusMode && ownsSize() && !attachment.hasEnded()) attachment.send(data);
  });
  terminal.onBinary((data) => type(Uint8Array.from(data, (character) => character.charCodeAt(0))));

  terminal.attachCustomKeyEventHandler((event) => {
    const isShiftEnter =
      event.key === 'Enter' && event.shiftKey && !event.ctrlKey && !event.altKey && !event.metaKey;
    if (!isShiftEnter || event.isComposing) return !clipboard.takesKey(event);
    event.preventDefault();
    if (event.type === 'keydown') terminal.input(shiftEnter());
    return false;
  });
}
