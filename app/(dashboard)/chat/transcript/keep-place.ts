// Keeps the view at the end while the reader is there, and otherwise on what they are reading.
import type { StoreApi } from 'zustand';
import type { Following } from '../state/follower';

/** This near the end counts as at it. */
const END_PX = 32;

/** Not left to the browser's own anchoring, which Safari lacks and which does nothing at the very top. */
export function keepPlace(scroller: HTMLElement, list: HTMLElement, store: StoreApi<Following>): () => void {
  /** The rows from the top of the view on, in case the first is gone after a change. */
  let anchors: { row: HTMLElement; top: number }[] = [];
  let lastTop = scroller.scrollTop;

  function note(): void {
    lastTop = scroller.scrollTop;
    const rows = store.getState().atEnd
      ? []
      : [...list.querySelectorAll<HTMLElement>(':scope > [data-role]')];
    const first = rows.findIndex((row) => row.offsetTop + row.offsetHeight > lastTop);
    anchors = rows.slice(first, first + 3).map((row) => ({ row, top: row.offsetTop }));
  }

  function isNearEnd(): boolean {
    const { thread, place } = store.getState();
    const isLive = thread?.newer === null && !place?.turnId;
    return isLive && scroller.scrollHeight - scroller.scrollTop - scroller.clientHeight < END_PX;
  }

  function setAtEnd(atEnd: boolean): void {
    if (store.getState().atEnd !== atEnd) store.setState({ atEnd });
  }

  function holdAnchor(): void {
    const anchor = anchors.find(({ row }) => row.isConnected);
    if (anchor && anchor.row.offsetTop !== anchor.top)
      scroller.scrollTop += anchor.row.offsetTop - anchor.top;
  }

  function onScroll(): void {
    const left = scroller.scrollHeight - scroller.scrollTop - scroller.clientHeight;
    // Growth alone moves the end away too, and must not count as leaving it.
    if (scroller.scrollTop < lastTop && left > 1) setAtEnd(false);
    else if (isNearEnd()) setAtEnd(true);
    // Rows may have come in since the last frame, before the observer has said so.
    if (!store.getState().atEnd) holdAnchor();
    note();
  }

  function onResize(): void {
    if (store.getState().atEnd) scroller.scrollTop = scroller.scrollHeight;
    else holdAnchor();
    if (scroller.scrollHeight - scroller.scrollTop - scroller.clientHeight <= 1 && isNearEnd())
      setAtEnd(true);
    note();
  }

  /** What is unfolded should open under the pointer, and not push itself out of the view. */
  function onClick({ target }: MouseEvent): void {
    if (!(target as Element).closest('[aria-expanded=false]:not([aria-haspopup]), [data-unfolds]')) return;
    setAtEnd(false);
    note();
  }

  list.querySelector('[data-sought]')?.scrollIntoView({ block: 'center' });
  onResize();
  const observer = new ResizeObserver(onResize);
  for (const box of [scroller, list]) observer.observe(box);
  const stop = new AbortController();
  scroller.addEventListener('scroll', onScroll, { passive: true, signal: stop.signal });
  list.addEventListener('click', onClick, { signal: stop.signal });
  return () => {
    observer.disconnect();
    stop.abort();
  };
}
