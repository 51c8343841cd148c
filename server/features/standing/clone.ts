// Restores a standing agent from its remote.
import { eq } from 'drizzle-orm';
import { standingCopies, type StandingRow } from '@/db/schema';
import type { ParsedInputOf } from '@/lib/contracts';
import { DroverError } from '@/lib/errors';
import type { Context, Handlers } from '../../platform/actions';
import { explain } from '../../platform/errors';
import { storable } from '../../platform/events';
import { rename, rm } from '../../platform/isolation/disk';
import { requireProject } from '../../platform/visibility';
import { cleanRemote, fetchRemote } from './fetching';
import { copyOf, initRepository, type Site } from './folder';
import { folderNameOf, insertRow, makeProjectFor, newRow, requireRoom } from './founding';
import type { Parts } from './parts';
import { type Carried, SETTINGS_FILE, settingsText } from './settings-file';
import { about, findStanding, present, requireFreeName } from './store';
import { readTexts } from './texts';

type Input = ParsedInputOf<'standing.clone'>;

const UNKNOWN = {
  name: 'new',
  role: '',
  initiative: 'asks',
  agent: 'pi',
  model: null,
  sandbox: 'off',
} as const;

async function checkOut(site: Site, remote: string): Promise<Carried> {
  await initRepository(site);
  const found = await fetchRemote(site, remote);
  if (!found)
    throw new DroverError(
      'conflict',
      'That repository is empty.',
      'Set it as the remote of the agent on the machine that has it.',
    );
  await site.repo.run(['reset', '--quiet', '--hard', found.commit]);
  return found.settings;
}

export function cloneHandlers(parts: Parts): Handlers<'standing.clone'> {
  const { db, folders, agents, sandboxes, run, inTurn } = parts;

  /** What this machine lacks is no reason to go without the agent's memory. */
  async function lacks(row: StandingRow, { project }: Carried): Promise<string[]> {
    const failures = await Promise.allSettled([agents.definition(row.agent), sandboxes.require(row.sandbox)]);
    return [
      ...(row.onItsOwn && project ? [`It worked in the project ${project}, and is now on its own.`] : []),
      ...failures.flatMap((outcome) =>
        outcome.status === 'rejected' ? `${explain(outcome.reason).message} Change its settings.` : [],
      ),
    ];
  }

  async function addSchedules(
    row: StandingRow,
    settings: Carried,
    input: Input,
    context: Context,
  ): Promise<string[]> {
    const warnings: string[] = [];
    for (const schedule of settings.schedules) {
      const enabled = schedule.enabled && input.runSchedules;
      const fields = { ...schedule, enabled, projectId: row.projectId, standingId: row.id };
      await run('schedules.create', () => fields, context).catch((error: unknown) =>
        warnings.push(`The schedule ${schedule.title} was left out: ${explain(error).message}`),
      );
    }
    return warnings;
  }

  return {
    async 'standing.clone'(input, context) {
      const { actor } = context;
      if (input.projectId) await requireProject(parts.db, actor, input.projectId);
      const remote = cleanRemote(actor, input.remote);
      await requireRoom(parts, actor);
      const blank = newRow(actor, UNKNOWN);
      const discard = (row: StandingRow): Promise<void> =>
        folders.visit(row, ({ dir }) => rm(dir, { recursive: true, force: true }));

      async function adopt(settings: Carried, fetchedDir: string): Promise<string[]> {
        const name = storable(input.name ?? settings.name);
        await requireFreeName(db, { ...blank, name });
        const row: StandingRow = {
          ...newRow(actor, { ...settings, name, role: storable(settings.role) }),
          ...{ id: blank.id, folder: folderNameOf(blank.id, name), identity: settings.identity },
          ...{ status: 'ready', remote, syncedAt: new Date(), onItsOwn: !input.projectId },
          projectId: input.projectId ?? (await makeProjectFor(parts, context, name)),
        };
        return folders.hold(row, async ({ dir }) => {
          await rename(fetchedDir, dir);
          const texts = copyOf(await readTexts(dir), {});
          await context.commit(async (tx, record) => {
            await insertRow(tx, row);
            await tx.insert(standingCopies).values({ standingId: row.id, texts });
            record(about(row, { remote, initiative: row.initiative }));
          });
          const warnings = [
            ...(await lacks(row, settings)),
            ...(await addSchedules(row, settings, input, context)),
          ];
          // They count as written, so that a restore alone changes nothing in the remote.
          await db
            .update(standingCopies)
            .set({ texts: { ...texts, [SETTINGS_FILE]: await settingsText(db, row) } })
            .where(eq(standingCopies.standingId, row.id));
          return warnings;
        });
      }

      const fetching = { ...blank, folder: `.fetching-${blank.id}` };
      try {
        const [settings, dir] = await folders.visit(
          fetching,
          async (site) => [await checkOut(site, remote), site.dir] as const,
        );
        const warnings = await inTurn(actor, () => adopt(settings, dir));
        return { ...(await present(db, actor, await findStanding(db, actor, blank.id))), warnings };
      } finally {
        await discard(fetching);
      }
    },
  };
}
