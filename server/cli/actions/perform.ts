// Runs a derived command: gathers its input, calls the action, and prints the answer.
import type { Command } from 'commander';
import type { InputOf, OutputOf } from '@/lib/contracts';
import { LIMITS } from '@/lib/limits';
import { copyTo } from '../download';
import { usage } from '../failures';
import { nodesTable } from '../nodes';
import { note, print, printable, wantsJson, write } from '../output';
import { Place } from '../place';
import type { Answer, Api, Extras } from '../transport';
import { isRecord, render } from './render';
import { type Spec, wordsFor } from './spec';
import { manyFiles, nameAfterFile, oneFile } from './upload';
import { gather, type Input, requireAll, resolveNames } from './values';

interface Options {
  file?: string;
  as?: string;
  allPages?: boolean;
  output?: string;
  pick?: string;
}

function open(api: Api, { name }: Spec, input: Input, extras?: Extras): Promise<Answer> {
  return api.open(name, input as InputOf<typeof name>, extras);
}

async function everyPage(api: Api, spec: Spec, input: Input): Promise<unknown> {
  const items: unknown[] = [];
  for (let { cursor } = input; ;) {
    const answer = await open(api, spec, { ...input, limit: input.limit ?? LIMITS.pageItems, cursor });
    const page = (await answer.json()) as { items: unknown[]; nextCursor: string | null };
    items.push(...page.items);
    if (!page.nextCursor) return { ...page, items };
    cursor = page.nextCursor;
  }
}

/** A path such as `diff.files`. Of a list it is each item's, unless the list has such a field itself. */
function picked(answer: unknown, path: string): unknown[] {
  const keys = path.split('.');
  const items = isRecord(answer) && !Object.hasOwn(answer, keys[0] ?? '') ? answer.items : undefined;
  return (Array.isArray(items) ? items : [answer]).map((item: unknown) =>
    keys.reduce((value, key) => {
      if (value === null) return null;
      if (typeof value === 'object' && Object.hasOwn(value, key)) return (value as Input)[key];
      const known = isRecord(value) ? ` There are ${Object.keys(value).join(', ')}.` : '';
      throw usage(`It was done, but the answer has no field "${key}" to pick.${known}`);
    }, item),
  );
}

async function printPicked(command: Command, values: unknown[]): Promise<void> {
  for (const value of values) {
    const text = typeof value === 'string' && !wantsJson(command) ? value : JSON.stringify(value);
    // A program gets it as it is.
    await write((process.stdout.isTTY ? printable(text) : text) + (text.endsWith('\n') ? '' : '\n'));
  }
}

/** By id, if the answer is a list that has any. A table is still of use without them. */
async function projectNames(api: Api, answer: unknown): Promise<Map<string, string>> {
  const [first] = isRecord(answer) && Array.isArray(answer.items) ? (answer.items as unknown[]) : [];
  if (!isRecord(first) || !('projectId' in first)) return new Map();
  const page = await api.call('projects.list', { limit: LIMITS.pageItems }).catch(() => undefined);
  return new Map(page?.items.map(({ id, name }) => [id, name]));
}

/** A node's name in place of its id, and with one machine no word of it. */
async function withMachines(place: Place, answer: unknown): Promise<unknown> {
  if (!JSON.stringify(answer).includes('"nodeId":')) return answer;
  const names = new Map((await place.nodes()).map(({ id, name }) => [id, name]));
  function named(value: unknown): unknown {
    if (Array.isArray(value)) return value.map(named);
    if (!isRecord(value)) return value;
    const fields = Object.entries(value).flatMap(([key, field]): [string, unknown][] => {
      if (key === 'nodeId') return [['machine', names.get(String(field))]];
      if (key === 'unreachable' && field === false) return [];
      // These are a user's own, whatever their fields are called.
      return [[key, ['value', 'metadata', 'data'].includes(key) ? field : named(field)]];
    });
    return Object.fromEntries(fields);
  }
  return named(answer);
}

export async function perform(spec: Spec, command: Command): Promise<void> {
  const { file, as, allPages, output, pick } = command.opts<Options>();
  if (output === undefined && process.stdout.isTTY && /^image\/|zip/.test(spec.mediaType ?? ''))
    throw usage('This is not text, and would garble the terminal.', 'Give --output FILE, or pipe it on.');
  const { input, rest } = await gather(spec, command);
  nameAfterFile(spec, input, file);
  await requireAll(spec, input);
  const place = await Place.of(command);
  const { api } = place;
  await resolveNames(spec, input, place);
  const extras = spec.upload && (await (spec.upload === true ? oneFile(input, file) : manyFiles(rest, as)));

  if (spec.mediaType) return copyTo(place.connection, await open(api, spec, input, extras), output);
  const answer = await (allPages
    ? everyPage(api, spec, input)
    : (await open(api, spec, input, extras)).json());
  if (pick !== undefined) await printPicked(command, picked(answer, pick));
  else if (wantsJson(command)) print(command, answer, '');
  else if (spec.name === 'nodes.list')
    print(command, answer, nodesTable((answer as OutputOf<'nodes.list'>).items));
  else {
    const view = {
      noun: /([a-z]+?)(?:(?<=ss)e)?s$/.exec(wordsFor(spec.name).area)?.[1] ?? '',
      width: process.stdout.columns || Infinity,
      projects: await projectNames(api, answer),
    };
    print(command, answer, render(await withMachines(place, answer), view));
  }
  if (spec.paged && isRecord(answer) && typeof answer.nextCursor === 'string')
    note(command, `There are more. Add --all-pages, or for the next page --cursor ${answer.nextCursor}`);
}
