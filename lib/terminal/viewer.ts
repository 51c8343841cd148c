// What every viewer does, in the browser or on the command line: acknowledge output and cut up input.
import { LIMITS } from '../limits';

/** Acknowledgements are held back no longer than this, or the host would take the viewer for slow. */
const ACK_LENGTH = 8 * 1024;
const ACK_DELAY_MS = 25;

/** Runs `task` after `ms`, and returns a way to cancel it. lib/ has no timers of its own. */
export type Schedule = (task: () => void, ms: number) => () => void;

export interface Acknowledger {
  /** `atOnce` is for snapshots: the next screen waits for this acknowledgement. */
  parsed(length: number, atOnce?: boolean): void;
  dispose(): void;
}

export function createAcknowledger(send: (length: number) => void, schedule: Schedule): Acknowledger {
  let pending = 0;
  let cancel: (() => void) | undefined;

  function flush(): void {
    cancel?.();
    cancel = undefined;
    if (pending > 0) send(pending);
    pending = 0;
  }

  return {
    parsed(length, atOnce = false) {
      pending += length;
      if (atOnce || pending >= ACK_LENGTH) flush();
      else cancel ??= schedule(flush, ACK_DELAY_MS);
    },
    dispose() {
      pending = 0;
      flush();
    },
  };
}

/** A UTF-16 unit takes three bytes at most, so this many fit the limit however it is counted. */
const INPUT_PIECE_LENGTH = Math.floor(LIMITS.socketInputLength / 3);

/** Cuts input into `terminal:input` payloads, never through a surrogate pair. */
export function inputPieces(data: string): string[] {
  const pieces: string[] = [];
  for (let start = 0; start < data.length;) {
    let end = Math.min(start + INPUT_PIECE_LENGTH, data.length);
    if ((data.codePointAt(end - 1) ?? 0) > 0xffff) end--;
    pieces.push(data.slice(start, end));
    start = end;
  }
  return pieces;
}
