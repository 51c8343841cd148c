// The file that carries a standing agent's settings and schedules to another machine. Only a restore obeys it, so
// neither the agent nor whoever can write to the remote can raise its initiative here.
import { asc, eq } from 'drizzle-orm';
import { z } from 'zod';
import type { Queryable } from '@/db/connection';
import { projects, schedules, type StandingRow } from '@/db/schema';
import { id } from '@/lib/contracts/common';
import { scheduleActions } from '@/lib/contracts/schedules';
import { standingSettings } from '@/lib/contracts/standing';
import { DroverError, messageOf } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import { mistakesIn, validate } from '@/lib/validation';

export const SETTINGS_FILE = 'standing-agent.json';
const FORMAT = 1;

/** A base is left out, since another machine's project may not have that branch. */
const schedule = scheduleActions['schedules.create'].input.pick({
  ...{ title: true, prompt: true, cron: true, timeZone: true, missed: true },
  ...{ enabled: true, land: true, priority: true, retries: true },
} as const);

const carried = standingSettings.extend({
  format: z.literal(FORMAT, `must be ${FORMAT}. It may be from a newer Drover`),
  identity: id,
  project: z.string().nullable().default(null),
  schedules: z.array(schedule).max(LIMITS.schedules).default([]),
});
export type Carried = z.infer<typeof carried>;

export async function settingsText(db: Queryable, row: StandingRow): Promise<string> {
  const [own, [project]] = await Promise.all([
    db.select().from(schedules).where(eq(schedules.standingId, row.id)).orderBy(asc(schedules.position)),
    db
      .select({ name: projects.name })
      .from(projects)
      .where(eq(projects.id, row.projectId ?? '')),
  ]);
  const settings = carried.parse({
    ...{ ...row, format: FORMAT, project: row.onItsOwn ? null : project?.name },
    schedules: own.map(({ fields }) => fields),
  });
  return `${JSON.stringify(settings, null, 2)}\n`;
}

export function parseSettings(text: string): Carried {
  const refuse = (why: string): DroverError =>
    new DroverError(
      'invalid_config',
      `The remote's ${SETTINGS_FILE} cannot be used: ${why}`,
      'Mend it or put an earlier one back, in a clone of that repository.',
    );
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch (error) {
    throw refuse(messageOf(error));
  }
  const { data, error } = validate(carried, json);
  if (data) return data;
  throw refuse(mistakesIn(error, 'It'));
}
