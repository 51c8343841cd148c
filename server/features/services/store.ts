// Services' rows in the database.
import { randomUUID } from 'node:crypto';
import { eq } from 'drizzle-orm';
import { onlyRow, type Queryable } from '@/db/connection';
import { type ServiceRow, services } from '@/db/schema';
import { DroverError } from '@/lib/errors';
import type { Place } from '../workspaces';
import type { Settings } from './settings';

export const AT_REST = {
  status: 'stopped',
  ...{ active: false, message: null, lastLines: [], healthy: null, restarts: 0 },
  ...{ pid: null, exitCode: null, endpoint: null },
} satisfies Partial<ServiceRow>;

export const feedIdOf = (workspaceId: string): string => `services-${workspaceId}`;

export async function rowsOf(db: Queryable, workspaceId: string): Promise<Map<string, ServiceRow>> {
  const rows = await db.select().from(services).where(eq(services.workspaceId, workspaceId));
  return new Map(rows.map((row) => [row.name, row]));
}

export async function saveRow(
  db: Queryable,
  { id: workspaceId, ownerId, projectId }: Place,
  name: string,
  values: Partial<ServiceRow>,
): Promise<ServiceRow> {
  return onlyRow(
    await db
      .insert(services)
      .values({ id: `service-${randomUUID()}`, ownerId, projectId, workspaceId, name, ...values })
      .onConflictDoUpdate({ target: [services.workspaceId, services.name], set: values })
      .returning(),
  );
}

/** Its name as it is spelt in `known`. */
export function spelt(given: string, known: string[], { broken, problems }: Settings): string {
  const name =
    known.find((one) => one === given) ?? known.find((one) => one.toLowerCase() === given.toLowerCase());
  if (name) return name;
  if (broken) throw broken;
  const cause = problems.map(({ message }) => ` ${message}`).join('');
  throw new DroverError(
    'not_found',
    `This workspace has no service ${given}.${cause}`,
    known.length > 0
      ? `Its services are ${[...new Set(known)].join(', ')}.`
      : 'Name its services in drover.toml.',
  );
}
