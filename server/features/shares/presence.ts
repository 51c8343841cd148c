// Who has each session open.
import type { Present } from '@/lib/contracts/shares';
import type { Actor } from '../../platform/access';
import type { Unsubscribe } from '../../platform/emitter';

interface Visit extends Present {
  tell(people: Present[]): void;
}

export class Presence {
  private readonly visits = new Map<string, Set<Visit>>();

  /** Each person once, however many tabs they have. */
  of(sessionId: string): Present[] {
    const people = [...(this.visits.get(sessionId) ?? [])].map(({ userId, name, mayType }) => ({
      userId,
      name,
      mayType,
    }));
    return [...new Map(people.map((person) => [person.userId, person])).values()];
  }

  join(sessionId: string, { kind, userId, name }: Actor, mayType: boolean, tell: Visit['tell']): Unsubscribe {
    if (kind !== 'user' || !userId) return () => undefined;
    const [visit, all] = [{ userId, name, mayType, tell }, this.visits.get(sessionId) ?? new Set<Visit>()];
    const announce = (): void => all.forEach((other) => other.tell(this.of(sessionId)));
    this.visits.set(sessionId, all.add(visit));
    announce();
    return () => {
      if (!all.delete(visit)) return;
      if (all.size === 0) this.visits.delete(sessionId);
      announce();
    };
  }
}
