// A workspace's services as the API shows them, with all that stands in their way.
import type { Service, ServiceList } from '@/lib/contracts/services';
import type { Problem } from '@/lib/contracts/workspaces';
import type { Platform } from '../../platform';
import type { Caller } from '../../platform/actions';
import { explain } from '../../platform/errors';
import { portOf } from '../ports';
import { fingerprintOf, type Parts } from './lifecycle';
import { inOrder } from './order';
import { toRecipe } from './plan';
import { hasPort } from './settings';
import { AT_REST, feedIdOf, rowsOf } from './store';

export async function listServices(
  platform: Platform,
  { workspaces, environment, ports }: Parts,
  id: string,
  caller: Caller,
): Promise<ServiceList> {
  const around = await environment.of(await workspaces.find(caller.actor, id));
  const { settings, block, lacks } = around;
  const { definitions, guesses } = settings;
  const rows = await rowsOf(platform.db, id);
  const hasRun = [...rows.values()].some(({ run }) => run > 0);
  const problems: Problem[] = [...settings.problems, ...lacks.map((error) => error.toJSON())];
  if (hasRun) problems.push(...(await ports.previews.sync(id)));

  function orProblem<Result>(task: () => Result): Result | undefined {
    try {
      return task();
    } catch (error) {
      problems.push(explain(error).toJSON());
      return undefined;
    }
  }

  const ordered = orProblem(() => inOrder(definitions, definitions.keys())) ?? definitions.keys();
  // One that runs stays in the list, also when drover.toml no longer has it.
  const names = new Set([
    ...ordered,
    ...[...rows.values()].flatMap(({ name, active }) => (active ? name : [])),
  ]);
  const items = [...names].flatMap((name): Service[] => {
    const [row, current] = [rows.get(name), definitions.get(name)];
    const definition = current ?? row?.definition;
    if (!definition) return [];
    const hasPorts = block !== undefined || settings.portNames.length === 0;
    const recipe =
      current && hasPorts && orProblem(() => toRecipe(name, current, row?.override ?? null, around));
    const listens = hasPort(definition);
    return [
      {
        ...(row ?? AT_REST),
        ...{ name, definition, workspaceId: id },
        port: row?.endpoint?.port ?? (listens ? portOf(block, name) : undefined) ?? null,
        previewUrl: listens ? ports.previewUrl(caller, block, name) : null,
        terminalId: row?.run ? row.id : null,
        guess: guesses.find((guess) => guess.name === name) ?? null,
        override: row?.override ?? { command: null, env: {} },
        outdated: Boolean(row?.active && recipe && row.fingerprint !== fingerprintOf(platform, recipe)),
      },
    ];
  });
  return { items, nextCursor: null, problems, terminalId: hasRun ? feedIdOf(id) : null };
}
