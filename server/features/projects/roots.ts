// Where a user may add projects.
import { join } from 'node:path';
import { eq } from 'drizzle-orm';
import { onlyRow } from '@/db/connection';
import { users } from '@/db/schema';
import type { Platform } from '../../platform';
import { type Actor, userIdOf } from '../../platform/access';
import { mkdir, realpath } from '../../platform/isolation/disk';
import { ownRoots } from '../../platform/safe-paths';

/** A sandbox can write to its project, so whoever must have one gets a folder of their own and no other. */
export async function rootsOf({ config, db }: Platform, actor: Actor): Promise<string[]> {
  const roots = ownRoots(config);
  if (actor.sandbox === 'off') return roots;
  const { id, username } = onlyRow(
    await db
      .select()
      .from(users)
      .where(eq(users.id, userIdOf(actor))),
  );
  // With the id, since a name can be given again.
  const folder = join(
    roots[0] ?? '',
    'drover-users',
    `${username.replace(/[^\w-]/g, '_')}-${id.slice(0, 8)}`,
  );
  await mkdir(folder, { recursive: true });
  return [await realpath(folder)];
}
