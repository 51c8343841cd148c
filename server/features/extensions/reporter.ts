// Tells of an extension's failures: each in its log, and without a flood in the events and the inbox.
import type { ExtensionRow } from '@/db/schema';
import type { Extension } from '@/lib/contracts/extensions';
import { SYSTEM } from '../../platform/access';
import { logFailure } from '../../platform/errors';
import type { EventLog } from '../../platform/events';
import type { Log } from './log';

/** In this time, the same words make one event, and all failures together a few. */
const QUIET_MS = 10 * 60_000;
const MAX_EVENTS = 20;

export class Reporter {
  latest: Extension['problem'] = null;
  private readonly told = new Map<string, number>();

  constructor(
    private readonly events: EventLog,
    private readonly log: Log,
    private readonly subject: Pick<ExtensionRow, 'name' | 'ownerId'>,
  ) {}

  report(problem: string): void {
    const nowMs = Date.now();
    this.log.add('drover', problem);
    this.latest = { message: problem, at: new Date(nowMs).toISOString() };
    for (const [words, atMs] of this.told) if (nowMs - atMs > QUIET_MS) this.told.delete(words);
    if (this.told.has(problem) || this.told.size >= MAX_EVENTS) return;
    this.told.set(problem, nowMs);
    const { name: extension, ownerId } = this.subject;
    this.events
      .commit((_, record) =>
        record({ type: 'extension.failed', actor: SYSTEM, ownerId, data: { extension, problem } }),
      )
      .catch(logFailure);
  }

  forget(): void {
    this.latest = null;
    this.told.clear();
  }
}
