// Sessions under those that started them.
import type { Session } from '@/lib/contracts/sessions';

type Kin = Pick<Session, 'id' | 'parentId'>;

export interface Family<Member> {
  session: Member;
  children: Family<Member>[];
}

/** A family stands where its first member stood, so one that is urgent brings the others along. */
export function familiesOf<Member extends Kin>(sessions: Member[]): Family<Member>[] {
  const all = new Map(sessions.map((session) => [session.id, { session, children: [] } as Family<Member>]));
  const roots: Family<Member>[] = [];
  const placed = new Set<Family<Member>>();
  function place(family: Family<Member>): void {
    if (placed.has(family)) return;
    placed.add(family);
    const parent = all.get(family.session.parentId ?? '');
    (parent?.children ?? roots).push(family);
    if (parent) place(parent);
  }
  for (const family of all.values()) place(family);
  return roots;
}

/** From the top down, each before its children. */
export function membersOf<Member>(
  families: Family<Member>[],
  depth = 0,
): { session: Member; depth: number }[] {
  return families.flatMap(({ session, children }) => [{ session, depth }, ...membersOf(children, depth + 1)]);
}

export function descendantsOf<Member extends Kin>(id: string, sessions: Member[]): Member[] {
  return sessions
    .filter(({ parentId }) => parentId === id)
    .flatMap((child) => [child, ...descendantsOf(child.id, sessions)]);
}
