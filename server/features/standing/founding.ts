// What a new standing agent needs, whether it is set up or restored: sound settings, and a project to work in.
import { randomUUID } from 'node:crypto';
import { eq } from 'drizzle-orm';
import type { Transaction } from '@/db/connection';
import { standingAgents, type StandingRow } from '@/db/schema';
import type { StandingSettings } from '@/lib/contracts/standing';
import { codeOf, DroverError } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import { strictest } from '@/lib/sandbox';
import { type Actor, userIdOf } from '../../platform/access';
import type { Context } from '../../platform/actions';
import type { Parts } from './parts';

/** How many folders called NAME, NAME-2 and so on may be in the way. */
const PROJECT_NAMES = 50;

function plainName(name: string): string {
  const letters = [...name.replace(/[^\p{L}\p{M}\p{N}]+/gu, '-')];
  return letters.slice(0, 40).join('').replace(/^-|-$/g, '') || 'agent';
}

export const folderNameOf = (id: string, name: string): string =>
  `${plainName(name).toLowerCase()}-${id.slice(0, 8)}`;

export function newRow(actor: Actor, settings: StandingSettings): StandingRow {
  const [id, now] = [randomUUID(), new Date()];
  const { name, role, initiative, agent, model } = settings;
  return {
    ...{ id, position: 0, ownerId: userIdOf(actor), projectId: null, onItsOwn: false },
    ...{ status: 'draft', draft: null, name, role, initiative, model, agent: agent.toLowerCase() },
    ...{ sandbox: strictest(settings.sandbox, actor.sandbox), chatsSince: now, createdAt: now },
    ...{ folder: folderNameOf(id, name), identity: id },
    ...{ remote: null, syncedAt: null, unpushed: false, syncProblem: null },
  };
}

export async function insertRow(tx: Transaction, { position: _, ...row }: StandingRow): Promise<void> {
  await tx.insert(standingAgents).values(row);
}

export async function requireRoom({ db }: Parts, actor: Actor): Promise<void> {
  if ((await db.$count(standingAgents, eq(standingAgents.ownerId, userIdOf(actor)))) < LIMITS.standingAgents)
    return;
  throw new DroverError(
    'limit_reached',
    `You can have ${LIMITS.standingAgents} standing agents, with drafts and archived ones.`,
    'Delete some.',
  );
}

export async function requireRunnable(
  { agents, sandboxes }: Parts,
  { agent, sandbox }: Pick<StandingRow, 'agent' | 'sandbox'>,
): Promise<void> {
  await sandboxes.require(sandbox);
  const { name, chatCommand } = await agents.definition(agent);
  if (!chatCommand)
    throw new DroverError(
      'invalid_input',
      `A standing agent runs as a chat, and ${name} cannot.`,
      'Choose another agent, such as pi.',
    );
}

/** For one that is on its own. */
export async function makeProjectFor({ run }: Parts, context: Context, agent: string): Promise<string> {
  const name = plainName(agent);
  for (let count = 1; ; count++) {
    const input = { empty: true, name: count === 1 ? name : `${name}-${count}` };
    try {
      return (await run('projects.create', () => input, context)).id;
    } catch (error) {
      if (codeOf(error) !== 'conflict' || count === PROJECT_NAMES) throw error;
    }
  }
}
