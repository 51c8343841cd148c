// The viewers of one terminal, and whose size it has: whoever typed last, or the only one who is there.
import type { Size } from '@/lib/socket-events';
import type { Viewer } from './viewer';

export class Audience {
  /** The size that each would like; undefined for one who may only watch. */
  private readonly wishes = new Map<Viewer, Size | undefined>();
  private owner: Viewer | undefined;

  get isEmpty(): boolean {
    return this.wishes.size === 0;
  }

  get viewers(): Iterable<Viewer> {
    return this.wishes.keys();
  }

  /** The size that the terminal should have, if anyone has a say. */
  get size(): Size | undefined {
    return this.owner && this.wishes.get(this.owner);
  }

  /** For joining, too. */
  wish(viewer: Viewer, size: Size | undefined): void {
    this.wishes.set(viewer, size);
    const alone = [...this.wishes].every(([other, wish]) => other === viewer || !wish);
    if (size && alone) this.owner = viewer;
  }

  typed(viewer: Viewer): void {
    this.owner = viewer;
  }

  /** The size stays: whoever left may only be reloading. */
  leave(viewer: Viewer): void {
    this.wishes.delete(viewer);
    if (this.owner === viewer) this.owner = undefined;
  }
}

/** What a terminal sends by itself as the window gains focus, or the pointer moves or scrolls over it. */
const PASSIVE_INPUT = /^(?:\x1b\[(?:[IO]|<(?:35|6[4-7]);\d+;\d+[Mm]|M[C`a]..))+$/s;
const MAX_PASSIVE_BYTES = 1024;

export function isTyping(input: Buffer): boolean {
  return (
    input[0] !== 0x1b || input.length > MAX_PASSIVE_BYTES || !PASSIVE_INPUT.test(input.toString('latin1'))
  );
}
