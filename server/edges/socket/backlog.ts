// Drops a socket that reads too slowly, since what it has not taken is held in memory.
import type { Socket } from 'socket.io';
import { LIMITS } from '@/lib/limits';

/** Terminals have acknowledgements of their own, and their snapshots can be large. */
const TERMINAL_PACKET = '2["terminal:';

/** The client connects again by itself, and reads afresh what it has missed. */
export function limitBacklog({ conn }: Pick<Socket, 'conn'>): void {
  let heldChars = 0;
  // Packets are handed to the transport only once it has written the last lot.
  conn.on('flush', () => (heldChars = 0));
  conn.on('packetCreate', ({ data }: { data?: unknown }) => {
    if (typeof data !== 'string' || data.startsWith(TERMINAL_PACKET)) return;
    // Not this packet's own length, so that one large message does not count as a backlog.
    if (heldChars > LIMITS.socketBacklogChars) conn.close(true);
    heldChars += data.length;
  });
}
