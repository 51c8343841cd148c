// Stores what was found: all of it in one transaction, or none.
import type { Transaction } from '@/db/connection';
import { type KitRow, kitSwitches } from '@/db/schema';
import { type FoundItem, itemKind } from '@/lib/contracts/kit';
import { DroverError } from '@/lib/errors';
import { count, someOf } from '@/lib/format';
import { userIdOf } from '../../platform/access';
import type { Audit, Context } from '../../platform/actions';
import { requireUnpackable } from '../../platform/sources/source';
import type { Candidate, Stored } from './candidates';
import type { Parts } from './parts';
import { warning } from './problems';
import { identityOf, readItems, writeItem } from './store';

export interface Choices {
  only?: string;
  dryRun?: boolean;
  force?: boolean;
  /** Never replaces an item. */
  oursWin?: boolean;
}

interface Planned extends Candidate {
  outcome: FoundItem['outcome'];
  old?: KitRow;
}

/** Those that a list such as `skill:pdf,prompt:review` names. */
export function choose<Item extends { kind: string; name: string }>(items: Item[], only?: string): Item[] {
  if (only === undefined) return items;
  const keyOf = ({ kind, name }: Item): string => `${kind}:${name}`;
  const wanted = new Set(only.split(',').map((key) => key.trim()));
  const keys = new Set(items.map(keyOf));
  const missing = [...wanted].filter((key) => !keys.has(key));
  if (missing.length === 0) return items.filter((item) => wanted.has(keyOf(item)));
  const hint = `There is: ${someOf([...keys]) || 'nothing'}.`;
  throw new DroverError('not_found', `${someOf(missing) || 'What was chosen'} was not found.`, hint);
}

/** Of those with one name, the first that can be used. */
function withoutTwins(candidates: Candidate[]): Candidate[] {
  return [...Map.groupBy(candidates, identityOf).values()].flatMap((twins) => {
    const first = twins.find(({ usable }) => usable) ?? twins[0];
    const others = twins.filter((twin) => twin !== first).map(({ from }) => from);
    if (!first || others.length === 0) return twins;
    const note = warning(
      `One of the same name is left out: ${someOf(others)}.`,
      'Add it alone, if you prefer it.',
    );
    return { ...first, problems: [...first.problems, note] };
  });
}

async function outcomeOf(
  { usable, source }: Candidate,
  old: KitRow | undefined,
  oursWin = false,
): Promise<Planned['outcome']> {
  if (old && oursWin) return 'kept';
  if (!usable) return 'refused';
  if (!old) return 'added';
  if (await usable.isSame(old)) return 'unchanged';
  const repository = (url = ''): string => url.replace(/(\.git)?\/*$/, '');
  return old.source && repository(old.source.label) === repository(source?.label) ? 'updated' : 'replaced';
}

export async function plan(
  { db }: Parts,
  ownerId: string,
  found: Candidate[],
  choices: Choices,
): Promise<Planned[]> {
  const rows = await Promise.all(itemKind.options.map((kind) => readItems(db, ownerId, kind)));
  const ours = new Map(rows.flat().map((row) => [identityOf(row), row]));
  const planned: Planned[] = [];
  for (const candidate of choose(withoutTwins(found), choices.only)) {
    const old = ours.get(identityOf(candidate));
    planned.push({ ...candidate, old, outcome: await outcomeOf(candidate, old, choices.oursWin) });
  }
  return planned;
}

function requireSound(planned: Planned[], force = false): void {
  const refused = planned.filter(({ outcome }) => outcome === 'refused');
  const [first] = refused[0]?.problems ?? [];
  if (first) {
    const more = refused.length > 1 ? ` ${count(refused.length - 1, 'other')} cannot be used either.` : '';
    const files = refused.map(({ from }) => from);
    throw new DroverError(
      'invalid_config',
      first.message + more,
      `${first.hint} Nothing was changed.`,
      files,
    );
  }
  const lost = planned.filter(({ outcome }) => outcome === 'replaced').map(({ name }) => name);
  if (lost.length === 0 || force) return;
  const message = `That would replace ${someOf(lost)}, which came from elsewhere or was written here.`;
  throw new DroverError('would_lose_work', message, 'Leave it out with `only`, or repeat with `force`.');
}

async function write(tx: Transaction, ownerId: string, item: Planned, stored: Stored): Promise<void> {
  const { kind, name, source, problems, onlyIn } = item;
  await writeItem(tx, { ownerId, kind, name, source, problems, ...stored });
  if (!onlyIn) return;
  const switches = ['', ...onlyIn].map((projectId) => ({
    ownerId,
    projectId,
    kind,
    name,
    enabled: !!projectId,
  }));
  await tx.insert(kitSwitches).values(switches);
}

const folderIdOf = ({ details }: Stored): string[] => ('folderId' in details ? [details.folderId] : []);

const eventsByKind = (changed: FoundItem[]): Audit[] =>
  [...Map.groupBy(changed, ({ kind }) => kind)].map(([kind, items]) => ({
    data: { kind, items: items.map(({ name }) => name) },
  }));

export function adopt(
  parts: Parts,
  context: Context,
  found: Candidate[],
  choices: Choices,
  eventsOf = eventsByKind,
): Promise<{ items: FoundItem[] }> {
  const { shelf } = parts;
  const ownerId = userIdOf(context.actor);
  return parts.inTurn(ownerId, async () => {
    const items = await plan(parts, ownerId, found, choices);
    const changed = items.filter(({ outcome }) => ['added', 'updated', 'replaced'].includes(outcome));
    if (!choices.dryRun) requireSound(items, choices.force);
    if (choices.dryRun || changed.length === 0) {
      context.nothingChanged();
      return { items };
    }

    requireUnpackable(changed.reduce((sum, { usable }) => sum + (usable?.unpackedBytes ?? 0), 0));
    const stored = new Map<Planned, Stored>();
    try {
      for (const item of changed) if (item.usable) stored.set(item, await item.usable.store(ownerId));
      for (const id of changed.flatMap(({ old }) => (old ? folderIdOf(old) : []))) await shelf.retire(id);
      context.signal.throwIfAborted();
      await context.commit(async (tx, record) => {
        for (const [item, fields] of stored) await write(tx, ownerId, item, fields);
        eventsOf(changed).forEach(record);
      });
    } catch (error) {
      for (const id of [...stored.values()].flatMap(folderIdOf)) await shelf.remove(id);
      throw error;
    }
    return { items };
  });
}
