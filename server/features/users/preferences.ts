// A user's preferences. Only what they have changed is stored.
import { eq, sql } from 'drizzle-orm';
import { onlyRow, type Queryable } from '@/db/connection';
import { users } from '@/db/schema';
import type { Preferences } from '@/lib/contracts/inbox';
import { userIdOf } from '../../platform/access';
import type { AreaHandlers } from '../../platform/actions';
import { storable } from '../../platform/events';

const DEFAULTS: Preferences = {
  notify: {},
  notifyByProject: {},
  quickReplies: ['Yes', 'Continue', 'Run the tests', 'Commit your work'],
};

export async function preferencesOf(db: Queryable, userId: string): Promise<Preferences> {
  const [row] = await db.select({ chosen: users.preferences }).from(users).where(eq(users.id, userId));
  return { ...DEFAULTS, ...row?.chosen };
}

export function preferenceHandlers(db: Queryable): AreaHandlers<'preferences'> {
  return {
    'preferences.get': (_, { actor }) => preferencesOf(db, userIdOf(actor)),
    async 'preferences.update'(given, { actor }) {
      const json = JSON.stringify({ ...given, quickReplies: given.quickReplies?.map(storable) });
      const { chosen } = onlyRow(
        await db
          .update(users)
          .set({ preferences: sql`${users.preferences} || ${json}::text::jsonb` })
          .where(eq(users.id, userIdOf(actor)))
          .returning({ chosen: users.preferences }),
      );
      return { ...DEFAULTS, ...chosen };
    },
  };
}
