// Starting a program holds up the server, and its terminals, for as long as it takes to copy the map of its memory:
// some 4 ms. So in a burst a small helper process starts them, which goes again when it is quiet.
import { type ChildProcess, fork } from 'node:child_process';
import { join } from 'node:path';
import { type News, type Program, start } from './start.mjs';

/** The helper takes as long to start as ten programs do, so it pays only if many more follow. */
const BURST = { programs: 40, withinMs: 1000 };
const QUIET_MS = 5000;

export type Spawn = typeof start;

interface Helper {
  child: ChildProcess;
  listeners: Map<number, (news: News) => void>;
  /** Until then, or if it never is, the server starts its programs itself. */
  isReady: boolean;
}

export function createSpawn(appDir: string): Spawn {
  let helper: Helper | undefined;
  let recent: number[] = [];
  let lastId = 0;

  function startHelper(): Helper {
    const child = fork(join(appDir, 'server/platform/spawning/helper.mjs'), {
      ...{ serialization: 'advanced', execArgv: ['--max-semi-space-size=1'], detached: true },
      ...{ env: {} as NodeJS.ProcessEnv, stdio: ['ignore', 'ignore', 'ignore', 'ipc'] },
    });
    const own: Helper = { child, listeners: new Map(), isReady: false };
    const { listeners } = own;
    function letGo(): void {
      if (helper === own) [helper, recent] = [undefined, []];
      if (child.connected) child.disconnect();
      for (const tell of listeners.values())
        tell({ failure: { message: 'The process that started it has ended.' } });
      listeners.clear();
    }
    const quiet = setTimeout(() => listeners.size === 0 && letGo(), QUIET_MS).unref();
    child.on('error', letGo).on('exit', letGo);
    child.on('message', (message: 'ready' | { id: number; news: News }) => {
      if (message === 'ready') return void (own.isReady = true);
      const { id, news } = message;
      const tell = listeners.get(id);
      if ('status' in news || 'failure' in news) listeners.delete(id);
      quiet.refresh();
      tell?.(news);
    });
    return own;
  }

  return (program: Program, tell) => {
    const now = performance.now();
    recent = [...recent.filter((at) => now - at < BURST.withinMs), now].slice(-BURST.programs);
    if (recent.length === BURST.programs) helper ??= startHelper();
    if (!helper?.isReady) return start(program, tell);
    const { child, listeners } = helper;
    const id = ++lastId;
    listeners.set(id, tell);
    child.send({ id, program });
    return () => void (listeners.has(id) && child.send({ id }));
  };
}
