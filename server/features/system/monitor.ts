// Watches the database and the disk, says when either fails, and restarts the embedded database.
import { sql } from 'drizzle-orm';
import { diskFull, DroverError, type ErrorBody } from '@/lib/errors';
import type { Platform } from '../../platform';
import { checkDisk } from '../../platform/checks';
import { succeedsSoon } from '../../platform/deadline';
import { Emitter } from '../../platform/emitter';
import { databaseUnavailable, explain } from '../../platform/errors';
import { hostUnavailable } from '../../platform/host-connection';
import { log } from '../../platform/log';
import { repeat } from '../../platform/repeat';

const CHECK_MS = 3000;

export class Monitor extends Emitter<ErrorBody[]> {
  problems: ErrorBody[] = [];
  private lastRevivalFailure = '';

  constructor(
    private readonly platform: Platform,
    reviveDatabase: () => Promise<void>,
  ) {
    super();
    repeat(CHECK_MS, platform.stopping, async () => {
      if ((await this.check()) || platform.stopping.aborted) return;
      await reviveDatabase().catch((error: unknown) => {
        const { code, message } = explain(error);
        if (code !== this.lastRevivalFailure) log('error', message);
        this.lastRevivalFailure = code;
      });
    });
  }

  /** Rejects with what keeps this server from doing its work. */
  async requireReady(): Promise<void> {
    const { db, host, stopping } = this.platform;
    const [hasDatabase, hasHost] = await Promise.all([
      succeedsSoon(db.execute(sql`select 1`)),
      host.answers(),
    ]);
    if (stopping.aborted) throw new DroverError('starting', 'Drover is stopping.');
    if (!hasDatabase) throw databaseUnavailable();
    if (!hasHost) throw hostUnavailable();
  }

  /** Whether the database answers. */
  async check(): Promise<boolean> {
    const { db, config } = this.platform;
    const diskIsFull = (await checkDisk(config.paths.dir)).level === 'problem';
    const answers = await db.execute(sql`select 1`).then(
      () => true,
      () => false,
    );
    const found = [...(diskIsFull ? [diskFull()] : []), ...(answers ? [] : [databaseUnavailable()])];
    const problems = found.map((problem) => problem.toJSON());
    if (JSON.stringify(problems) !== JSON.stringify(this.problems) && !this.platform.stopping.aborted) {
      this.problems = problems;
      for (const { code, message, hint } of found) log('error', `${message} ${hint}`, { code });
      if (found.length === 0) log('info', 'All is well again.');
      this.emit(problems);
    }
    return answers;
  }
}
