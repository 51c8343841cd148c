// Whether what a user is to be given can hold.
import { dirname, join } from 'node:path';
import { and, eq, inArray, isNull, notInArray, or, type SQL } from 'drizzle-orm';
import type { Transaction } from '@/db/connection';
import { projects, services, sessions, tasks, type UserRow } from '@/db/schema';
import type { Standing } from '@/lib/contracts/people';
import { DroverError } from '@/lib/errors';
import { asStrictAs, isLooser } from '@/lib/sandbox';
import type { Platform } from '../../platform';
import { APP_DIR } from '../../platform/config';
import { explain } from '../../platform/errors';
import { accountNamed } from '../../platform/isolation/accounts';
import { access, constants } from '../../platform/isolation/disk';
import { apart } from '../../platform/isolation/scope';

const can = (path: string, mode: number): Promise<boolean> =>
  access(path, mode).then(
    () => true,
    () => false,
  );

/** Runs as that account. */
async function requireUsable({ config }: Platform, name: string): Promise<void> {
  const { home } = accountNamed(name, true);
  if (!(await can(home, constants.W_OK | constants.X_OK)))
    throw new DroverError(
      'conflict',
      `${name} cannot write to its home, ${home}, where its worktrees would be.`,
      'Give it a home of its own.',
    );
  const pi = join(APP_DIR, 'node_modules/@earendil-works/pi-coding-agent/package.json');
  for (const path of [process.execPath, join(APP_DIR, 'dist/drover.mjs'), pi])
    if (!(await can(path, constants.R_OK)))
      throw new DroverError(
        'conflict',
        `${name} cannot read ${dirname(path)}, so it could not run pi or the drover command.`,
        'Install Node and Drover where every account can read them; see docs/isolation.md.',
      );
  if (await can(config.paths.dir, constants.X_OK))
    throw new DroverError(
      'conflict',
      `${name} can enter Drover's data folder.`,
      `Run: chmod 700 ${config.paths.dir}`,
    );
}

export type RequireSound = (given: Omit<Standing, 'teamId'>) => Promise<void>;
type Isolation = Pick<Standing, 'osAccount' | 'sandbox'>;

function requireWorking(platform: Platform, { osAccount, sandbox }: Isolation): Promise<void> {
  return apart(
    async () => {
      if (osAccount) await requireUsable(platform, osAccount);
      await platform.sandboxes.require(sandbox);
    },
    { account: osAccount, sandbox },
  );
}

/** Asks every node that is online, since a user's work can come to any. */
export function createSoundnessCheck(platform: Platform): RequireSound {
  const { cluster } = platform;
  const checkOn = cluster.share('check isolation', (given: Isolation) =>
    requireWorking(platform, given).catch((error: unknown) => {
      if (cluster.isAlone) throw error;
      const { code, message, hint } = explain(error);
      throw new DroverError(code, `On ${cluster.self.name}: ${message}`, hint);
    }),
  );
  return async ({ role, osAccount, sandbox }) => {
    if (role === 'admin' && (osAccount || sandbox !== 'off'))
      throw new DroverError(
        'invalid_input',
        'An admin can undo any isolation, so it cannot be given one.',
        'Make them a member, or leave the OS account and the sandbox out.',
      );
    if (osAccount || sandbox !== 'off')
      await Promise.all(cluster.onlineIds.map((nodeId) => checkOn(nodeId, { osAccount, sandbox })));
  };
}

/** Nothing of theirs may be left running, or lying, under the old rules. */
export async function changeIsolation(tx: Transaction, old: UserRow, now: UserRow): Promise<void> {
  const { id, username } = old;
  const isOtherAccount = old.osAccount !== now.osAccount;
  if (
    isOtherAccount &&
    (await tx.$count(projects, and(eq(projects.ownerId, id), isNull(projects.removedAt)))) > 0
  )
    throw new DroverError(
      'conflict',
      `${username} has projects, whose files belong to the account that they have now.`,
      'Have them remove their projects first. The folders stay, and can be given to the new account and added again.',
    );
  if (!isOtherAccount && !isLooser(old.sandbox, now.sandbox)) return;

  const theirs = (table: typeof sessions | typeof tasks): SQL | undefined =>
    or(eq(table.ownerId, id), eq(table.createdBy, id));
  const running =
    (await tx.$count(sessions, and(theirs(sessions), eq(sessions.status, 'running')))) +
    (await tx.$count(tasks, and(theirs(tasks), inArray(tasks.status, ['running', 'landing'])))) +
    (await tx.$count(services, and(eq(services.ownerId, id), services.active)));
  if (running > 0)
    throw new DroverError(
      'conflict',
      `${username} has sessions, tasks or services running, which would go on as they are.`,
      'End them first.',
    );
  const { sandbox } = now;
  for (const table of [sessions, tasks])
    await tx
      .update(table)
      .set({ sandbox })
      .where(and(theirs(table), notInArray(table.sandbox, asStrictAs(sandbox))));
}
