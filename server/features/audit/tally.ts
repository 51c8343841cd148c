// Folds repeats into one note, and bounds how many refusals become notes. It touches nothing outside itself.
import type { AuditKind } from '@/lib/contracts/audit';
import { LIMITS } from '@/lib/limits';
import { type Actor, ANONYMOUS } from '../../platform/access';

const HOUR_MS = 3600_000;

export interface Note {
  kind: Exclude<AuditKind, 'login'>;
  /** The action or socket event. */
  name: string;
  actor: Pick<Actor, 'kind' | 'id' | 'name' | 'userId' | 'keyId'>;
  address: string | undefined;
  sessionId?: string;
  /** The id of a project or a workspace, or else it means nothing. */
  placeId?: string;
  /** As it was typed, so it may be a password. It is stored only if it is a user's name. */
  typedName?: string;
  data: Record<string, string | undefined>;
}

export interface Tallied {
  note: Note;
  count: number;
  firstAt: Date;
  lastAt: Date;
  rowId?: number;
}

export class Tally {
  /** Those whose count is not stored. */
  readonly unsaved = new Set<Tallied>();
  private open = new Map<string, Tallied>();
  /** Notes of refusals in this hour, by user. All strangers are one. */
  private refusals = new Map<string | null, number>();
  private hour = 0;

  add(given: Note, now = new Date()): void {
    const hour = Math.floor(now.getTime() / HOUR_MS);
    if (hour !== this.hour) this.refusals.clear();
    if (hour !== this.hour || this.open.size >= LIMITS.auditOpenNotes) this.open.clear();
    this.hour = hour;

    const note = given.kind === 'refusal' && !this.open.has(keyOf(given)) ? this.bounded(given) : given;
    const entry = this.open.get(keyOf(note)) ?? { note, count: 0, firstAt: now, lastAt: now };
    this.open.set(keyOf(note), Object.assign(entry, { count: entry.count + 1, lastAt: now }));
    // It fills up only while the database is away.
    if (this.unsaved.size < LIMITS.auditOpenNotes) this.unsaved.add(entry);
  }

  private bounded(note: Note): Note {
    const { userId } = note.actor;
    const made = this.refusals.get(userId) ?? 0;
    this.refusals.set(userId, made + 1);
    if (made < LIMITS.auditRefusalsPerHour) return note;
    const actor = userId ? ({ kind: 'user', id: userId, name: 'one user', userId } as const) : ANONYMOUS;
    const reason = `More refusals than the ${LIMITS.auditRefusalsPerHour} in an hour that are listed one by one.`;
    return { kind: 'refusal', name: 'more', actor, address: undefined, data: { reason } };
  }
}

function keyOf({ actor, ...rest }: Note): string {
  return JSON.stringify([actor.id, actor.name, actor.keyId, rest]);
}
