// Takes a snapshot when the last scheduled one is old enough, which also catches up after a time without a server.
import type { Platform } from '../../platform';
import { SYSTEM } from '../../platform/access';
import { explain, logFailure } from '../../platform/errors';
import { repeat } from '../../platform/repeat';
import { readSecret } from '../../platform/secrets';
import { folderOf, list } from './folder';
import { readPassphrase, readSettings } from './settings';
import { originOf, takeBackup } from './take';

const HOUR_MS = 3_600_000;
const LOOK_MS = 60_000;
const RETRY_MS = 15 * 60_000;

export interface Schedule {
  start(): void;
  /** After the settings have changed. */
  lookAgain(): void;
  state(): Promise<{ nextAt: string | null; problem: string | null }>;
}

export function createSchedule(
  { config, events, cluster, stopping }: Platform,
  alone: <Result>(task: () => Promise<Result>) => Promise<Result>,
): Schedule {
  const { paths } = config;
  let failure: { problem: string; retryMs: number; isTold: boolean } | undefined;
  /** As last worked out, so that a disk is not woken every minute. */
  let dueMs: number | undefined;

  async function nextMs(): Promise<number> {
    const settings = await readSettings(paths);
    if (!settings.everyHours) return Infinity;
    if (failure) return failure.retryMs;
    const origin = originOf(await readSecret(paths.secret), cluster.id);
    const times = (await list(folderOf(paths, settings)))
      .filter((backup) => backup.kind === 'schedule' && backup.origin === origin)
      .map(({ createdAt }) => Date.parse(createdAt));
    // One from a clock that was ahead must not hold up the rest.
    return (times.find((time) => time <= Date.now()) ?? 0) + settings.everyHours * HOUR_MS;
  }

  async function takeIfDue(): Promise<void> {
    if ((dueMs ??= await nextMs()) > Date.now()) return;
    dueMs = undefined;
    const text = await readPassphrase(paths);
    const passphrase = text === undefined ? undefined : ({ text, with: 'passphrase' } as const);
    const { name, bytes, pruned } = await takeBackup(config, {
      reason: 'schedule',
      passphrase,
      signal: stopping,
    });
    failure = undefined;
    const data = { name, bytes, pruned, scheduled: true };
    await events.commit((_, record) =>
      record({ type: 'backup.created', actor: SYSTEM, ownerId: null, data }),
    );
  }

  async function look(): Promise<void> {
    await takeIfDue().catch((error: unknown) => {
      if (stopping.aborted) return;
      const { message, hint = '' } = explain(error);
      dueMs = Date.now() + RETRY_MS;
      const where = cluster.isAlone ? '' : `On ${cluster.self.name}:`;
      failure = { problem: `${where} ${message} ${hint}`.trim(), retryMs: dueMs, isTold: false };
    });
    // If the database was the cause, a later look tells.
    if (!failure || failure.isTold) return;
    const [untold, data] = [failure, { problem: failure.problem }];
    await events.commit((_, record) => record({ type: 'backup.failed', actor: SYSTEM, ownerId: null, data }));
    untold.isTold = true;
  }

  return {
    start: () => repeat(LOOK_MS, stopping, () => alone(look)),
    lookAgain() {
      failure = undefined;
      alone(() => ((dueMs = undefined), look())).catch(logFailure);
    },
    async state() {
      const atMs = Math.max(await nextMs().catch(() => Infinity), Date.now());
      return {
        nextAt: atMs === Infinity ? null : new Date(atMs).toISOString(),
        problem: failure?.problem ?? null,
      };
    },
  };
}
