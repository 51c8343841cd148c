// Imports a plan. A task is known again by its title, or else by its description, so nothing is doubled.
import { createHash, randomUUID } from 'node:crypto';
import { basename, dirname, isAbsolute, join, relative } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { and, count, eq, inArray, sql } from 'drizzle-orm';
import { onlyRow } from '@/db/connection';
import { type PlanRow, plans, taskDependencies, tasks as table } from '@/db/schema';
import type { OutputOf, ParsedInputOf } from '@/lib/contracts';
import { DroverError } from '@/lib/errors';
import { formatBytes } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import type { Platform } from '../../platform';
import type { Handlers } from '../../platform/actions';
import { storable } from '../../platform/events';
import { decodeText } from '../../platform/files';
import { readdir, readFile } from '../../platform/isolation/disk';
import { locate, requireFile, rootOf } from '../files';
import * as task from '../tasks';
import type { Checkout } from '../workspaces';
import { type Feature, type LinkedPlan, readPlan } from './link';
import { advancePlan } from './rounds';
import { aboutPlan, type Member, membersOf } from './store';

const INTRO_CHARS = 8000;

type Input = ParsedInputOf<'plans.import'>;
interface Match {
  feature: Feature;
  id: string;
  old: Member | undefined;
  change: OutputOf<'plans.import'>['tasks'][number]['change'];
}

function shortTitle(title: string): string {
  return title.length <= LIMITS.nameChars
    ? title
    : `${title
        .slice(0, LIMITS.nameChars - 1)
        .toWellFormed()
        .replace(/\uFFFD$/, '')}…`;
}

/** A plan's task has its whole title as the first line of its prompt. */
export function partsOf({ title, prompt }: Pick<Member, 'title' | 'prompt'>): {
  title: string;
  body: string;
} {
  const [first = '', ...rest] = (prompt ?? '').split('\n');
  return shortTitle(first) === title
    ? { title: first, body: rest.join('\n').replace(/^\n/, '') }
    : { title, body: prompt ?? '' };
}

function valuesOf({
  title,
  body,
  key,
  paths,
}: Feature): Pick<Member, 'title' | 'prompt' | 'paths' | 'planKey'> {
  const planKey = createHash('sha256').update(key).digest('hex').slice(0, 32);
  return { title: shortTitle(title), prompt: body ? `${title}\n\n${body}` : title, paths, planKey };
}

async function readSource(
  { config }: Platform,
  main: Checkout,
  { path, text }: Input,
): Promise<{ text: string; path: string | null }> {
  if (text !== undefined && path === undefined) return { text, path: null };
  if (path === undefined || text !== undefined)
    throw new DroverError('invalid_input', 'Give either a path or a text.', 'Such as path: "features.md".');
  const root = await rootOf(main.path, config.paths.dir);
  let file = await locate(root, isAbsolute(path) ? relative(main.path, path) : path, 'read');
  if (!file.stats) {
    const names = await readdir(dirname(file.real)).catch(() => []);
    const spelt = names.find((name) => name.toLowerCase() === basename(file.path).toLowerCase());
    if (spelt) file = await locate(root, join(dirname(file.path), spelt), 'read');
  }
  requireFile(file);
  if (Number(file.stats?.size) > LIMITS.planBytes)
    throw new DroverError('too_large', `A plan can have ${formatBytes(LIMITS.planBytes)}.`, 'Split it.');
  return { text: decodeText(await readFile(file.real), file.path), path: file.path };
}

/** Text that was pasted has no path to know it by. Then a plan with most of the same tasks is the same plan. */
async function nameOf(
  { db }: Platform,
  { projectId }: Checkout,
  { title, features }: LinkedPlan,
  path: string | null,
): Promise<string> {
  const own = shortTitle(path ?? title ?? features[0]?.title ?? '');
  const keys = features.map((feature) => valuesOf(feature).planKey ?? '');
  const known = await db
    .select({ name: plans.name, path: plans.path, shared: count(table.id) })
    .from(plans)
    .leftJoin(table, and(eq(table.planId, plans.id), inArray(table.planKey, keys)))
    .where(eq(plans.projectId, projectId))
    .groupBy(plans.id);
  const same =
    known.find((plan) => plan.name === own || (path && plan.path === path)) ??
    known.find((plan) => (!path || !plan.path) && plan.shared * 2 > keys.length);
  return same?.name ?? own;
}

function match(features: Feature[], members: Member[]): { matches: Match[]; gone: Member[] } {
  const keys = new Set(features.map((feature) => valuesOf(feature).planKey));
  const byKey = new Map(members.map((one) => [one.planKey, one]));
  const strays = Map.groupBy(
    members.filter(({ planKey }) => !keys.has(planKey)),
    (one) => partsOf(one).body,
  );
  const pairs = features.map((feature) => {
    const old =
      byKey.get(valuesOf(feature).planKey) ?? (feature.body ? strays.get(feature.body)?.shift() : undefined);
    return { feature, old, id: old?.id ?? randomUUID() };
  });
  const idOf = new Map(pairs.map(({ feature, id }) => [feature, id]));
  const matches = pairs.map(({ feature, old, id }): Match => {
    if (!old) return { feature, old, id, change: 'add' };
    const { title, prompt, paths } = old;
    const { planKey: _, ...values } = valuesOf(feature);
    const isSame =
      isDeepStrictEqual({ title, prompt, paths }, values) &&
      isDeepStrictEqual(new Set(old.dependsOn), new Set(feature.dependsOn.map((one) => idOf.get(one)))) &&
      (feature.state === 'open' ? !isMarked(old) : feature.state === old.status);
    const isFixed =
      task.hasBegun(old) && !isMarked(old) && old.status !== 'failed' && old.status !== 'cancelled';
    return { feature, old, id, change: isSame ? 'same' : isFixed ? 'keep' : 'update' };
  });
  return { matches, gone: [...strays.values()].flat().filter((one) => !task.hasBegun(one) || isMarked(one)) };
}

/** Done because the file said so. */
const isMarked = ({ status, workspaceId }: Member): boolean => status === 'done' && !workspaceId;

async function store(
  w: task.Writer,
  plan: PlanRow,
  recipe: task.Recipe,
  matches: Match[],
  gone: Member[],
): Promise<void> {
  const { tx } = w;
  const idOf = new Map(matches.map(({ feature, id }) => [feature, id]));
  const goneIds = gone.map(({ id }) => id);

  const added = matches.filter(({ change }) => change === 'add');
  const updated = matches.filter(({ change }) => change === 'update');
  await task.insertTasks(
    w,
    added.map(({ feature, id }) => ({
      ...recipe,
      ...valuesOf(feature),
      id,
      planId: plan.id,
      ...(feature.state !== 'open' && { status: feature.state }),
    })),
  );
  for (const { feature, old } of updated) {
    if (!old) continue;
    const state =
      feature.state === 'cancelled'
        ? task.cancel(old)
        : feature.state === 'done'
          ? task.finish(old)
          : isMarked(old)
            ? ({ status: 'blocked', stage: 'preparing', round: null } as const)
            : {};
    const after = await task.save(w, old, { ...valuesOf(feature), ...state });
    if (after.status !== old.status) w.tell(task.changed(old, after));
  }
  await tx.delete(taskDependencies).where(
    inArray(
      taskDependencies.taskId,
      updated.map(({ id }) => id),
    ),
  );
  await task.addDependencies(
    tx,
    [...added, ...updated].map(({ id, feature }) => ({
      id,
      dependsOn: feature.dependsOn.flatMap((one) => idOf.get(one) ?? []),
    })),
  );
  await tx.execute(sql`
    update ${table} set plan_order = place from jsonb_array_elements_text(${JSON.stringify(matches.map(({ id }) => id))}::jsonb)
    with ordinality as listed(task_id, place) where id = task_id and plan_order is distinct from place`);
  await task.requireNoneWaiting(tx, gone);
  await task.dequeue(w, goneIds);
  await tx.delete(table).where(inArray(table.id, goneIds));
  await task.block(w, eq(table.planId, plan.id));
}

export function importHandler(platform: Platform, tasks: task.Tasks): Handlers<'plans.import'> {
  function answer(
    planId: string | null,
    name: string,
    { warnings }: LinkedPlan,
    { matches, gone }: ReturnType<typeof match>,
  ): OutputOf<'plans.import'> {
    const list = matches.map(({ feature, change }) => ({
      ...feature,
      change,
      done: feature.state === 'done',
      cancelled: feature.state === 'cancelled',
      dependsOn: feature.dependsOn.map(({ title }) => title),
    }));
    return { planId, name, warnings, tasks: list, dropped: gone.map(({ title }) => title) };
  }

  return {
    async 'plans.import'(input, context) {
      const main = await tasks.project(context.actor, input.id);
      const { text, path } = await readSource(platform, main, input);
      const read: LinkedPlan = readPlan(storable(text), path ?? 'The plan');
      const name = input.name ?? (await nameOf(platform, main, read, path));
      const itsPlan = and(eq(plans.projectId, main.projectId), eq(plans.name, name));

      if (input.dryRun) {
        const [plan] = await platform.db.select().from(plans).where(itsPlan);
        context.nothingChanged();
        return answer(
          plan?.id ?? null,
          name,
          read,
          match(read.features, plan ? await membersOf(platform.db, plan.id) : []),
        );
      }
      const recipe = await tasks.recipeFor(main, input);
      return tasks.write(async (w) => {
        const { start, stepwise, draftId } = input;
        const intro = read.intro.slice(0, INTRO_CHARS).toWellFormed();
        const { ownerId, projectId } = main;
        const plan = onlyRow(
          await w.tx
            .insert(plans)
            .values({ ownerId, projectId, name, path, intro, halted: !start, stepwise: stepwise ?? false })
            .onConflictDoUpdate({
              target: [plans.projectId, plans.name],
              set: { intro, stepwise, path: path ?? undefined, halted: start ? false : undefined },
            })
            .returning(),
        );
        const members = await membersOf(w.tx, plan.id);
        const result = match(read.features, members);
        // Its tasks depend on each other, so a plan keeps its base.
        await store(
          w,
          plan,
          { ...recipe, base: members[0]?.base ?? recipe.base },
          result.matches,
          result.gone,
        );
        const total = (change: Match['change']): number =>
          result.matches.filter((one) => one.change === change).length;
        w.record(
          aboutPlan(plan, { added: total('add'), updated: total('update'), dropped: result.gone.length }),
        );

        const draft = draftId && (await task.findTask(w.tx, context.actor, draftId));
        if (draft && draft.isDraft && draft.status === 'review' && !draft.work)
          w.tell(task.changed(draft, await task.save(w, draft, task.finish(draft))));
        await advancePlan(w, plan);
        return answer(plan.id, name, read, result);
      }, context);
    },
  };
}
