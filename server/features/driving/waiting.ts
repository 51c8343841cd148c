// Waits for sessions to end, to come to rest, or to print a pattern.
import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { SessionRow } from '@/db/schema';
import type { ParsedInputOf } from '@/lib/contracts';
import type { Waited } from '@/lib/contracts/driving';
import { codeOf, DroverError } from '@/lib/errors';
import type { Actor } from '../../platform/access';
import type { Handlers } from '../../platform/actions';
import { deadline } from '../../platform/deadline';
import { findSession, findSessions } from '../sessions';
import { observe } from './observe';
import type { Parts } from './parts';
import { parsePattern } from './pattern';
import { seekInOutput, seekOnScreen } from './seeking';
import { findTagged } from './tagged';

type Wish = ParsedInputOf<'driving.wait'>;
type Finding = Omit<Waited, 'session'>;
type Asked = Pick<SessionRow, 'id' | 'agent'> & { wish: Wish };

const OFFLINE_RETRY_MS = 1000;
const NOTHING: Finding = { reason: null, match: null, cursor: null };

function refuse(message: string, hint: string): never {
  throw new DroverError('invalid_input', message, hint);
}

async function chosen({ db }: Parts, actor: Actor, wish: Wish): Promise<SessionRow[]> {
  const { ids, tag, projectId, until, pattern, cursor, onScreen } = wish;
  if (ids.length === 0 && !tag) refuse('There is nothing to wait for.', 'Name a session or a tag.');
  if (until === 'pattern' && !pattern) refuse('There is no pattern to wait for.', 'Give one.');
  if (pattern && until && until !== 'pattern')
    refuse(`A wait is for a pattern or for ${until}.`, 'Leave one out.');
  if ((cursor || onScreen) && !pattern)
    refuse('Only a pattern takes a cursor, or is sought on the screen.', 'Give one.');
  if (cursor && (tag || ids.length > 1 || onScreen))
    refuse("A cursor is a place in one session's output.", 'Leave it out, or name just that session.');
  if (ids.includes(actor.id ?? '') && !pattern)
    refuse('A session cannot wait for its own end or rest.', 'Leave it out.');
  const named = await Promise.all(ids.map((id) => findSession(db, actor, id)));
  const tagged = tag ? await findTagged(db, actor, { tag, projectId }, wish.running) : [];
  if (named.length + tagged.length === 0)
    throw new DroverError(
      'not_found',
      `No running session has the tag ${tag}.`,
      'All that have it have ended.',
    );
  return [...new Map([...named, ...tagged].map((row) => [row.id, row])).values()];
}

async function waitForOne(
  parts: Parts,
  { id, agent }: Pick<SessionRow, 'id' | 'agent'>,
  wish: Wish,
  signal: AbortSignal,
): Promise<Finding> {
  const pattern = wish.pattern && parsePattern(wish.pattern, wish.ignoreCase);
  const cursor = wish.cursor === undefined ? undefined : Number(wish.cursor);
  const seek =
    pattern && (wish.onScreen ? seekOnScreen(parts, pattern) : seekInOutput(parts, pattern, cursor));
  const forRest = !seek && (wish.until ?? (agent ? 'idle' : 'exit')) === 'idle';
  for await (const look of observe(parts, id, seek ? 'output' : forRest ? 'rest' : 'row', signal)) {
    const line = seek && (await seek(look, signal));
    if (line) return { reason: 'pattern', match: line.text, cursor: wish.onScreen ? null : String(line.end) };
    if (look.row.status !== 'running') return { ...NOTHING, reason: 'exit' };
    // The queue answers a program's questions, but never an agent's.
    const goesOn = look.hasQueue && !(agent && look.rest === 'waiting');
    if (!forRest || !look.rest || goesOn) continue;
    await parts.sessions.settled();
    return { ...NOTHING, reason: look.rest };
  }
  return NOTHING;
}

export function waitingHandlers(parts: Parts): Handlers<'driving.wait'> {
  const waitOn = parts.cluster.share('wait', async ({ wish, ...row }: Asked, signal) => {
    using limit = deadline(signal, wish.timeoutSeconds);
    return await waitForOne(parts, row, wish, limit.signal);
  });

  /** A node that is offline is waited for too, since its sessions go on. */
  async function waitAnywhere(row: SessionRow, wish: Wish, over: AbortSignal): Promise<Finding> {
    if (row.nodeId === parts.cluster.id) return waitForOne(parts, row, wish, over);
    const asked = { id: row.id, agent: row.agent, wish };
    // With no time to wait, it still gets one look.
    const isOneLook = wish.timeoutSeconds === 0;
    do {
      try {
        return await waitOn(row.nodeId, asked, isOneLook ? undefined : over);
      } catch (error) {
        if (codeOf(error) !== 'node_offline') throw error;
        if (row.status !== 'running' && !wish.pattern) return { ...NOTHING, reason: 'exit' };
        await sleep(OFFLINE_RETRY_MS, undefined, { signal: over }).catch(() => undefined);
      }
    } while (!isOneLook && !over.aborted);
    return NOTHING;
  }

  return {
    async 'driving.wait'(wish, { actor, signal }) {
      const rows = await chosen(parts, actor, wish);
      const isMet = ({ reason }: Finding): boolean => (wish.pattern ? reason === 'pattern' : reason !== null);
      using limit = deadline(signal, wish.timeoutSeconds);
      setMaxListeners(0, limit.signal);
      const findings = await Promise.all(
        rows.map(async (row) => {
          const finding = await waitAnywhere(row, wish, limit.signal);
          const decides = wish.mode === 'any' ? isMet(finding) : !isMet(finding);
          if (decides) limit.end();
          return finding;
        }),
      );
      limit.requireCaller();

      const [enough, lacking] =
        wish.mode === 'any' ? (['some', 'every'] as const) : (['every', 'some'] as const);
      const hasEnded = findings[lacking]((finding) => finding.reason === 'exit' && !isMet(finding));
      const now = await findSessions(
        parts.db,
        actor,
        rows.map(({ id }) => id),
      );
      const items = rows.map(async (row, at) => ({
        ...(findings[at] ?? NOTHING),
        session: await parts.sessions.present(now.find(({ id }) => id === row.id) ?? row),
      }));
      return {
        outcome: findings[enough](isMet) ? 'done' : hasEnded ? 'ended' : 'timeout',
        items: await Promise.all(items),
      };
    },
  };
}
