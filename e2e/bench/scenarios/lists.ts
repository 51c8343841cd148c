// Pages of lists on a server with a million events and 10,000 sessions, beside one with a hundredth of that.
import { clientFor, type Drover, PASSWORD } from '../../support/drover';
import { inPostgres } from '../../support/in-postgres';
import { type Figure, interleave, median } from '../figures';
import { RARE_ACTOR, RARE_TYPE, seedHistory } from '../history';
import type { Stage } from '../stage';

const SIZES = { small: [10_000, 100], large: [1_000_000, 10_000] };
const READERS = { admin: 'the admin', few: 'a member with few', guest: 'a member with shares' };
/** Postgres may change its plan after five runs on a connection. */
const WARM_ROUNDS = 6;
const ROUNDS = 15;
const NOISE = 'session.activity,workspace.preparing,checkpoint.created,service.changed,chat.turn_ended';

type Reader = keyof typeof READERS;
type Read = (api: Drover['api']) => Promise<{ items: unknown[] }>;
type Case = [name: string, readers: Reader[], read: Read];

const ALL = Object.keys(READERS) as Reader[];
const daysAgo = (days: number): string => new Date(Date.now() - days * 86_400_000).toISOString();
const events =
  (filter: object): Read =>
  (api) =>
    api.call('events.list', { ...filter, limit: 50 });
const sessions =
  (filter: object): Read =>
  (api) =>
    api.call('sessions.list', { ...filter, limit: 15 });

const audit =
  (filter: object): Read =>
  (api) =>
    api.call('audit.list', { ...filter, limit: 50 });

const home: Read = async ({ call }) => {
  const [open] = await Promise.all([
    ...(['sessions.list', 'projects.list', 'workspaces.list'] as const).map((name) =>
      call(name, { limit: 500 }),
    ),
    ...(['sessions.vitals', 'inbox.list', 'approvals.list', 'services.listActive'] as const).map((name) =>
      call(name, {}),
    ),
  ]);
  return open;
};

const CASES: Case[] = [
  ['Events', ALL, events({})],
  ['Events without the noise, as on Activity', ALL, events({ exclude: NOISE })],
  ['Events of common types', ALL, events({ include: 'session.*,input.*', exclude: NOISE })],
  ['Events of a rare type', ALL, events({ include: RARE_TYPE.replace(/\w+$/, '*') })],
  ['Events of a type with none', ALL, events({ include: 'extension.*,ext.*' })],
  ['Events of an old project', ['admin', 'guest'], events({ projectId: 'p1' })],
  ["Events of a busy project, or another's", ['admin', 'few'], events({ projectId: 'p4' })],
  ['Events of a session', ['admin', 'guest'], events({ sessionId: 's1' })],
  ['Events by people', ALL, events({ actor: 'user' })],
  ['Events by a rare actor', ALL, events({ actor: RARE_ACTOR })],
  ['Events of the last week', ALL, events({ since: daysAgo(7) })],
  ['Events until half a year ago', ALL, events({ until: daysAgo(182) })],
  ['Events far back, by cursor', ['admin'], events({ cursor: '5000' })],
  ['The audit', ['admin'], audit({})],
  ['The audit of logins', ['admin'], audit({ kind: 'login' })],
  ['The audit of refusals', ['admin'], audit({ kind: 'refusal' })],
  ['The audit of common types', ['admin'], audit({ type: 'session.*' })],
  ['The audit of a rare type', ['admin'], audit({ type: RARE_TYPE })],
  ['The audit of a busy user', ['admin'], audit({ user: 'busy' })],
  ['The audit of a rare user', ['admin'], audit({ user: RARE_ACTOR })],
  ['The audit of a key', ['admin'], audit({ keyId: 'k1' })],
  ['The audit of an address', ['admin'], audit({ address: '10.0.0.9' })],
  ['The audit of a project', ['admin'], audit({ projectId: 'p1' })],
  ['The audit of a session', ['admin'], audit({ sessionId: 's2' })],
  ['The audit of the last week', ['admin'], audit({ since: daysAgo(7) })],
  ['The audit until half a year ago', ['admin'], audit({ until: daysAgo(182) })],
  ['Archived sessions', ALL, sessions({ archived: true })],
  ['Archived sessions of a project', ['admin'], sessions({ archived: true, projectId: 'p1' })],
  [
    "The operator's list of ended sessions",
    ['admin'],
    (api) => api.call('admin.sessions', { ended: true, limit: 50 }),
  ],
  ["The operator's list of running sessions", ['admin'], (api) => api.call('admin.sessions', {})],
  ["The operator's alerts", ['admin'], (api) => api.call('admin.alerts', {})],
  ['What Home reads', ALL, home],
];
const WITH_NONE_ARCHIVED: Case[] = [
  ['Sessions, none archived', ALL, sessions({})],
  ['Sessions with a tag', ['admin'], sessions({ tag: 'old' })],
  ['Sessions that run', ['admin'], sessions({ status: 'running' })],
];

async function serverOf(stage: Stage, name: string, [eventCount, sessionCount]: number[]) {
  const drover = await stage.drover();
  await seedHistory(drover, eventCount, sessionCount);
  const apis = {} as Record<Reader, Drover['api']>;
  for (const reader of ALL) {
    const token = await drover.logIn(PASSWORD, reader);
    apis[reader] = clientFor(
      () => drover.url,
      () => token,
    );
  }
  return { name, drover, apis };
}

export default async function lists(stage: Stage): Promise<Figure[]> {
  const servers = await Promise.all(Object.entries(SIZES).map(([name, size]) => serverOf(stage, name, size)));
  const figures: Figure[] = [];

  async function measure([name, readers, read]: Case): Promise<void> {
    for (const reader of readers) {
      const lengths: Record<string, number> = {};
      const samples = await interleave(servers, WARM_ROUNDS + ROUNDS, async ({ name: size, apis }) => {
        const from = performance.now();
        lengths[size] = (await read(apis[reader])).items.length;
        return performance.now() - from;
      });
      // Or a page that has lost its rows would look quick.
      if (lengths.large < lengths.small * 0.8)
        throw new Error(`${name}, ${reader}: ${JSON.stringify(lengths)} items`);
      const [small, large] = [samples.small, samples.large].map((all) => median(all.slice(WARM_ROUNDS)));
      figures.push({
        name: `${name}, for ${READERS[reader]} (${lengths.large} items), p50`,
        unit: 'ms',
        values: { Drover: large },
        ratio: { value: large / small, of: '× a hundredth', atMost: 2 },
      });
    }
  }

  for (const one of CASES) await measure(one);
  for (const { drover } of servers)
    await inPostgres(drover, (sql) =>
      sql`update sessions set archived_at = null`.then(() => sql`vacuum analyze sessions`),
    );
  for (const one of WITH_NONE_ARCHIVED) await measure(one);
  return figures;
}
