// Writes without pause, and remembers each that the server has acknowledged.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { allPages } from '../../lib/client';
import { LIMITS } from '../../lib/limits';
import type { Drover } from '../support/drover';
import { until } from '../support/until';

const PAUSE_MS = 100;
/** What a kill may cause. Any other error is a fault. */
const OUTAGES = ['unreachable', 'starting', 'database_unavailable'];

export class Writer {
  readonly problems: string[] = [];
  refused = 0;
  private readonly stored: { projectId: string; key: string }[] = [];
  private readonly typed: string[] = [];
  private readonly ran: { id: string; exitCode: number }[] = [];
  private readonly projectIds: string[] = [];
  private typistId = '';

  constructor(private readonly drover: Drover) {}

  get acknowledged(): number {
    return this.stored.length + this.typed.length + this.ran.length;
  }

  async prepare(seconds: number): Promise<void> {
    // A project's store holds only so many keys.
    while (this.projectIds.length * LIMITS.storeKeys <= (seconds * 1000) / PAUSE_MS)
      this.projectIds.push((await this.drover.project(`store-${this.projectIds.length}`)).id);
    this.typistId = (await this.drover.session('exec cat > ~/typed')).id;
  }

  async run(over: AbortSignal): Promise<void> {
    for (let turn = 0; !over.aborted; turn++, await sleep(PAUSE_MS))
      await this.write(turn).catch(({ code, message }) => {
        if (OUTAGES.includes(code) || /fetch failed|terminated/.test(message)) this.refused++;
        else this.problems.push(`A write got ${code}: ${message}`);
      });
  }

  private async write(turn: number): Promise<void> {
    const { call } = this.drover.api;
    if (turn % 20 === 0) {
      // It ends a little later, and so at times while there is no server or no database to hear of it.
      const exitCode = 1 + ((turn / 20) % 100);
      this.ran.push({ exitCode, id: (await this.drover.session(`sleep 2; exit ${exitCode}`)).id });
    } else if (turn % 4 === 1) {
      await call('sessions.input', { id: this.typistId, text: `typed ${turn}\r` });
      this.typed.push(`typed ${turn}`);
    } else {
      const entry = { projectId: this.projectIds[turn % this.projectIds.length], key: `key-${turn}` };
      await call('store.set', { ...entry, value: `value of ${entry.key}` });
      this.stored.push(entry);
    }
  }

  async check(): Promise<string[]> {
    const { drover } = this;
    const { call } = drover.api;
    const problems = [...this.problems];
    const limit = LIMITS.pageItems;
    const events = await allPages((cursor) =>
      call('events.list', { include: 'store.set,session.exited', limit, cursor }),
    );
    const values = new Map<string, string>();
    for (const projectId of this.projectIds)
      for (const { key, value } of await allPages((cursor) =>
        call('store.list', { projectId, limit, cursor }),
      ))
        values.set(key, value);
    const told = Map.groupBy(events, ({ type, data, sessionId }) =>
      type === 'store.set' ? data.key : sessionId,
    );

    for (const { key } of this.stored)
      if (values.get(key) !== `value of ${key}` || told.get(key)?.length !== 1)
        problems.push(`${key} is ${values.get(key)}, with ${told.get(key)?.length ?? 0} events`);
    for (const { id, exitCode } of this.ran) {
      const session = await drover.get(id);
      if (session.exitCode !== exitCode || told.get(id)?.length !== 1)
        problems.push(
          `A session that ended with ${exitCode} is ${session.status} (${session.exitCode}), with ${told.get(id)?.length ?? 0} events`,
        );
    }
    const arrived = Map.groupBy(readFileSync(join(drover.home, 'typed'), 'utf8').split('\n'), String);
    for (const line of this.typed)
      if (arrived.get(line)?.length !== 1)
        problems.push(`"${line}" arrived ${arrived.get(line)?.length ?? 0} times`);
    if ([this.stored, this.typed, this.ran].some(({ length }) => length === 0))
      problems.push('Of one kind of write, none was acknowledged');
    return problems;
  }

  /** For the short sessions to end. One that does not is found by `check`. */
  async settle(): Promise<void> {
    const last = this.ran.at(-1);
    if (last)
      await until('its end', async () => (await this.drover.get(last.id)).status !== 'running').catch(
        () => false,
      );
  }
}
