// The sessions that are in memory: those that run, and ended ones while someone looks at them.
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { Vitals } from '@/lib/contracts/terminal';
import { DroverError } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import { Journal } from './journal';
import type { OpenSource } from './program';
import { isServiceTerminal, type Launch, type SessionState } from './protocol';
import { Session } from './session';
import { createUsageMeter } from './vitals';

const CARD_LINES = 6;

export class Registry {
  readonly journal = new Journal<SessionState>();
  private readonly sessions = new Map<string, Session>();
  private readonly measure = createUsageMeter();

  constructor(private readonly dir: string) {}

  /** Reads the session from disk if need be, and lets go of it afterwards if nothing else holds it. */
  use<Result>(id: string, task: (session: Session) => Result): Result {
    const session = this.sessions.get(id) ?? this.load(id);
    try {
      return task(session);
    } finally {
      this.release(session);
    }
  }

  start(launch: Launch, open?: OpenSource): SessionState {
    if (this.running().length >= LIMITS.runningSessions) {
      throw new DroverError(
        'limit_reached',
        `${LIMITS.runningSessions} sessions and services are running, which is the limit.`,
        'End or archive some first.',
      );
    }
    return this.use(launch.sessionId, (session) => session.start(launch, open));
  }

  async kill(id: string): Promise<SessionState | null> {
    const session = this.use(id, (found) => found);
    await session.kill();
    return session.state ?? null;
  }

  async killAll(): Promise<void> {
    await Promise.allSettled(this.running().map((session) => session.kill()));
  }

  async remove(id: string): Promise<void> {
    await this.kill(id);
    this.sessions.get(id)?.abandonFiles();
    await rm(this.dirOf(id), { recursive: true, force: true });
  }

  /** Of the running sessions, and of `chats`, which have no screen. */
  async vitals(chats: { id: string; pid?: number; screen?: undefined }[]): Promise<Vitals[]> {
    const usage = await this.measure([...this.running(), ...chats].flatMap(({ pid }) => pid ?? []));
    return [...this.running(), ...chats].flatMap(({ id, pid, screen }) => {
      const used = usage.get(pid ?? 0);
      return used ? { sessionId: id, ...used, lastLines: screen?.lastLines(CARD_LINES) ?? [] } : [];
    });
  }

  running(): Session[] {
    return [...this.sessions.values()].filter(({ pid }) => pid !== undefined);
  }

  dirOf(id: string): string {
    if (!/^[\w-]+$/.test(id)) throw new DroverError('invalid_input', `"${id}" is not a session id.`);
    return join(this.dir, id);
  }

  private load(id: string): Session {
    const session: Session = new Session(id, this.dirOf(id), {
      // The supervisor speaks for a service.
      changed: (state) => void (isServiceTerminal(id) || this.journal.add(state)),
      unused: () => this.release(session),
    });
    this.sessions.set(id, session);
    return session;
  }

  private release(session: Session): void {
    if (!session.isUnused || this.sessions.get(session.id) !== session) return;
    this.sessions.delete(session.id);
    session.screen.dispose();
  }
}
