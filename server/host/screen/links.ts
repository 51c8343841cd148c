// The targets of OSC 8 links. xterm's own table has no bound, and visits every link on every scroll.
import { SCREEN_LIMITS } from './limits';
import type { LinkService } from './xterm-internals';

/** What an entry costs besides its text, so that short links are bounded too. */
const ENTRY_CHARS = 64;

export class Links implements LinkService {
  /** Least recently used first. */
  private readonly ids = new Map<string, number>();
  private readonly targets = new Map<number, string>();
  private nextId = 1;
  private chars = 0;

  registerLink(link: { id?: string; uri: string }): number {
    const target = `${link.id === undefined ? '' : `id=${link.id}`};${link.uri}`;
    let id = this.ids.get(target);
    if (id === undefined) {
      id = this.nextId++;
      this.chars += target.length + ENTRY_CHARS;
    }
    this.ids.delete(target);
    this.ids.set(target, id);
    this.targets.set(id, target);
    if (this.chars > SCREEN_LIMITS.linkTableChars) this.forgetOldest();
    return id;
  }

  addLineToLink(): void {
    // Links expire by age here, so their lines do not matter.
  }

  /** The parameters and address that open the link, unless it has been forgotten. */
  target(id: number): string | undefined {
    return this.targets.get(id);
  }

  /** Frees an eighth at a time: each walk of a Map starts by skipping the entries deleted before. */
  private forgetOldest(): void {
    for (const [target, id] of this.ids) {
      if (this.chars <= (SCREEN_LIMITS.linkTableChars * 7) / 8) return;
      this.ids.delete(target);
      this.targets.delete(id);
      this.chars -= target.length + ENTRY_CHARS;
    }
  }
}
