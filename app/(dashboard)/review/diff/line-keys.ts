// Moving over the lines with the keyboard. The focus is the cursor, on a line's comment button.
import type { KeyboardEvent } from 'react';

const BUTTON = 'button.diff-numbers';
/** The file's header covers this much of the top. */
const HEADER_PX = 40;

/** Comments on the line with the cursor. With no cursor yet, puts it on the first change in view. */
export function commentAtCursor(list: HTMLElement): void {
  const buttons = [...list.querySelectorAll<HTMLElement>(BUTTON)];
  const cursor = buttons.find((button) => button === document.activeElement);
  if (cursor) return cursor.click();
  const { top, bottom } = list.getBoundingClientRect();
  const inView = buttons.filter((button) => {
    const { y } = button.getBoundingClientRect();
    return y >= top + HEADER_PX - 4 && y < bottom;
  });
  (inView.find((button) => !button.closest('[data-kind=same]')) ?? inView[0])?.focus();
}

export function moveCursor(event: KeyboardEvent<HTMLElement>): void {
  const { target, currentTarget: list, key } = event;
  if (!(target instanceof HTMLElement) || !target.matches(BUTTON)) return;
  const row = target.closest('[data-index]');
  const side = target.parentElement?.dataset.side;
  const rows = [...list.querySelectorAll(`[data-index]:has(${BUTTON})`)];
  const at = rows.findIndex((each) => each === row);
  const moves: Record<string, [Element | undefined, string | undefined]> = {
    ArrowUp: [rows[at - 1], side],
    ArrowDown: [rows[at + 1], side],
    ArrowLeft: [rows[at], 'old'],
    ArrowRight: [rows[at], 'new'],
  };
  const [next, nextSide] = moves[key] ?? [];
  if (key === 'Escape') list.focus({ preventScroll: true });
  if (!next) return;
  event.preventDefault();
  const button =
    next.querySelector<HTMLElement>(`[data-side=${nextSide}] ${BUTTON}`) ??
    next.querySelector<HTMLElement>(BUTTON);
  button?.focus({ preventScroll: true });
  button?.scrollIntoView({ block: 'nearest' });
}
