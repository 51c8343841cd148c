// One connection's requests for a session's progress, each held back until there is news.
import type { ParamsOf, Progress } from './protocol';
import type { Session } from './session';

export class Watches {
  private readonly ends = new Map<string, () => void>();

  watch(session: Session, { watchId, seen, output }: ParamsOf<'watch'>): Promise<null> {
    const isNews = (now: Progress): boolean =>
      !now.isRunning ||
      now.run !== seen.run ||
      now.rest !== seen.rest ||
      (output && now.logEnd !== seen.logEnd);
    return new Promise((resolve) => {
      const look = (): void => void (isNews(session.progress) && this.end(watchId));
      session.watchers.add(look);
      this.ends.set(watchId, () => {
        session.watchers.delete(look);
        resolve(null);
      });
      look();
    });
  }

  end(watchId: string): void {
    this.ends.get(watchId)?.();
    this.ends.delete(watchId);
  }

  endAll(): void {
    [...this.ends.keys()].forEach((watchId) => this.end(watchId));
  }
}
