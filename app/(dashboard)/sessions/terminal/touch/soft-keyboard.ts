// Types what a soft keyboard does to xterm's hidden field. Such a keyboard sends no keys: it composes, corrects
// and reopens words, which xterm would send twice. Here each edit becomes backspaces and text, at once.
import type { Terminal } from '@xterm/xterm';
import { keysForEdit } from './keys';

/** The key code of every key that an input method takes. */
const IME_KEY_CODE = 229;

/** `isModified` says that the next key gets Ctrl or Alt, and so will not be text on the line. */
export function readSoftKeyboard(
  terminal: Terminal,
  container: HTMLElement,
  isModified: () => boolean,
  signal: AbortSignal,
): void {
  const { textarea } = terminal;
  if (!textarea) return;
  const field = textarea;
  let before = '';
  let composing = false;
  /** How much of the field the program's cursor has moved on from. */
  let settled = 0;
  /** Plain text on its way to the program. Anything else that is sent settles the field. */
  let ownKeys: string | undefined;

  /** Emptying the field under a word that is being composed makes some keyboards type that word again. */
  function settle(): void {
    if (!composing) field.value = '';
    before = field.value;
    settled = [...before].length;
  }

  function onBeforeInput({ inputType }: InputEvent): void {
    // xterm empties the field too, such as when it loses the focus.
    before = field.value;
    settled = Math.min(settled, [...before].length);
    if (inputType === 'deleteContentBackward' && before === '') terminal.input('\x7f');
  }

  function onInput(): void {
    const keys = keysForEdit(before, field.value, settled);
    before = field.value;
    ownKeys = isModified() || keys.includes('\r') ? undefined : keys;
    if (keys) terminal.input(keys);
    ownKeys = undefined;
  }

  function takeOver<Type extends keyof HTMLElementEventMap>(
    type: Type,
    handle: (event: HTMLElementEventMap[Type]) => void,
  ): void {
    function listener(event: HTMLElementEventMap[Type]): void {
      event.stopPropagation();
      handle(event);
    }
    container.addEventListener(type, listener, { signal, capture: true });
  }

  takeOver('compositionstart', () => (composing = true));
  takeOver('compositionupdate', () => (composing = true));
  takeOver('compositionend', () => (composing = false));
  takeOver('beforeinput', onBeforeInput);
  takeOver('input', onInput);
  const early = { signal, capture: true };
  container.addEventListener(
    'keydown',
    (key) => key.keyCode === IME_KEY_CODE && key.stopPropagation(),
    early,
  );
  // xterm sends a real key by itself, so that one must not land in the field as well.
  container.addEventListener('keypress', (key) => key.preventDefault(), early);
  terminal.onData((data) => data !== ownKeys && settle());
}
