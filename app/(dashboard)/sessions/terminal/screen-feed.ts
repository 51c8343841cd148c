// Feeds snapshots and output to an emulator in order, and acknowledges what it has parsed.
// A snapshot wipes the view, so while the person is reading it waits, with all that follows it.
import type { Size } from '@/lib/socket-events';
import { createAcknowledger, type Schedule } from '@/lib/terminal/viewer';

/**
 * CAN drops a sequence that earlier output left unfinished, and RIS resets. Both go in the same write as
 * the snapshot, so no frame is painted between the wipe and the new screen.
 */
const RESET = '\x18\x1bc';

interface Snapshot extends Size {
  data: string;
}

interface FeedOptions {
  emulator: {
    write(data: string, parsed?: () => void): void;
    resize(cols: number, rows: number): void;
  };
  acknowledge: (length: number) => void;
  schedule: Schedule;
  isReading: () => boolean;
  onSnapshotShown: () => void;
}

export interface ScreenFeed {
  snapshot(snapshot: Snapshot): void;
  output(data: string): void;
  /** Shows what was held back, if anything. */
  release(): void;
  isHolding(): boolean;
  /** What is still being parsed is then never acknowledged: it belongs to an attach that has ended. */
  dispose(): void;
}

/** One for each attach. What it holds is bounded, since the host stops sending without acknowledgements. */
export function createScreenFeed({
  emulator,
  acknowledge,
  schedule,
  isReading,
  onSnapshotShown,
}: FeedOptions): ScreenFeed {
  const acknowledger = createAcknowledger(acknowledge, schedule);
  let phase: 'awaiting snapshot' | 'live' | 'disposed' = 'awaiting snapshot';
  /** `length` also counts what a later snapshot made needless. */
  let held: (Snapshot & { length: number }) | undefined;

  function release(): void {
    if (!held) return;
    const { cols, rows, data, length } = held;
    held = undefined;
    // Writes are queued and a resize is not, so it waits behind an empty write.
    emulator.write('', () => phase === 'live' && emulator.resize(cols, rows));
    emulator.write(RESET + data, () => {
      if (phase === 'disposed') return;
      acknowledger.parsed(length, true);
      onSnapshotShown();
    });
  }

  return {
    release,
    isHolding: () => held !== undefined,
    snapshot({ cols, rows, data }) {
      if (phase === 'disposed') return;
      phase = 'live';
      held = { cols, rows, data, length: (held?.length ?? 0) + data.length };
      if (!isReading()) release();
    },
    output(data) {
      if (phase !== 'live') return;
      if (held) {
        held.data += data;
        held.length += data.length;
      } else {
        emulator.write(data, () => phase === 'live' && acknowledger.parsed(data.length));
      }
    },
    dispose() {
      phase = 'disposed';
      held = undefined;
      acknowledger.dispose();
    },
  };
}
