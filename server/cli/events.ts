// `drover events`.
import { type Command, InvalidArgumentError } from 'commander';
import { allPages } from '@/lib/client';
import type { DroverEvent, EventFilter } from '@/lib/contracts/events';
import { LIMITS } from '@/lib/limits';
import { followEvents, newestEventId } from './feed';
import { clientCommand, duration, examples, once, projectOption, wholeNumber } from './options';
import { clock, note, print, printItem } from './output';
import { Place } from './place';

const SHOWN = 20;

interface Options extends Pick<EventFilter, 'include' | 'exclude' | 'actor' | 'since'> {
  project?: string;
  session?: string;
  follow?: boolean;
  limit?: number;
  after?: number;
}

function moment(text: string): string {
  const time = /^\d{4}-/.test(text) ? Date.parse(text) : Date.now() - duration(text) * 1000;
  if (Number.isNaN(time)) throw new InvalidArgumentError('Give a time such as 10m, 2d or 2026-01-31T09:00.');
  return new Date(Math.max(time, 0)).toISOString();
}

function lineOf({ id, createdAt, type, actor, data }: DroverEvent): string {
  const facts = Object.entries(data)
    .filter(([, value]) => value !== null)
    .map(([key, value]) => `${key}=${JSON.stringify(value).replace(/^"([\w./:-]+)"$/, '$1')}`);
  return [id, clock(createdAt), type.padEnd(20), actor.name, facts.join(' ')].join('  ').trimEnd();
}

async function events(options: Options, command: Command): Promise<void> {
  const place = await Place.of(command);
  const { api } = place;
  const { include, exclude, actor, since, follow, after } = options;
  const filter = {
    ...{ include, exclude, actor, since },
    projectId: await place.idIfAny('project', options.project),
    sessionId: await place.idIfAny('session', options.session),
  };
  const show = (event: DroverEvent): Promise<void> => printItem(command, event, lineOf(event));
  if (after !== undefined) return followEvents(command, filter, after, show);

  const newest = follow ? await newestEventId(api) : 0;
  const limit = options.limit ?? (since ? Infinity : follow ? 0 : SHOWN);
  const page =
    limit === Infinity || limit === 0
      ? {
          items: limit
            ? await allPages((cursor) =>
                api.call('events.list', { ...filter, cursor, limit: LIMITS.pageItems }),
              )
            : [],
          nextCursor: null,
        }
      : await api.call('events.list', { ...filter, limit });
  const earlier = page.items.toReversed();
  if (!follow) return print(command, page, earlier.map(lineOf).join('\n') || 'No events.');
  for (const event of earlier) await show(event);
  if (process.stderr.isTTY) note(command, 'Following events. Ctrl-C stops.');
  await followEvents(command, filter, Math.max(newest, earlier.at(-1)?.id ?? 0), show);
}

export function addEventsCommand(program: Command): void {
  const command = clientCommand(program, 'events', 'print the latest events, or follow them')
    .option('-f, --follow', 'print new ones as they happen; with --json, one a line')
    .option('--after <id>', 'follow from this event on', wholeNumber(0, Number.MAX_SAFE_INTEGER))
    .option('--include <types>', 'such as session.*,task.changed', once)
    .option('--exclude <types>', 'the same, to leave out')
    .addOption(projectOption('only those of this project; . is the current one'))
    .option('--session <session>', 'only those of this session')
    .option('--actor <actor>', "an actor's kind, id or name")
    .option('--since <time>', 'all of the last 10m, or since a date', moment)
    .option(
      '--limit <number>',
      `how many past ones (default: ${SHOWN}, or none with --follow)`,
      wholeNumber(1, LIMITS.pageItems),
    )
    .action(events);
  examples(command, 'events --since 1h --project .', "events --follow --include 'session.*' --json");
}
