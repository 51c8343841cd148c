// The operator's brake: nobody's tasks start or land, and those that run are stopped.
import { eq } from 'drizzle-orm';
import { tasks } from '@/db/schema';
import type { Context } from '../../platform/actions';
import type { Parts } from './parts';
import { readSettings, SERVER, storeSettings } from './settings';
import { changed, save } from './store';
import { fail } from './transitions';

const STOPPED = {
  kind: 'agent',
  message: 'An admin stopped everything.',
  hint: 'Follow up, or retry.',
} as const;

export interface Brake {
  /** Gives the number of tasks that ran. They fail, and keep their workspaces. */
  pauseAll(context: Context): Promise<number>;
  resumeAll(context: Context): Promise<void>;
  areAllPaused(): Promise<boolean>;
}

export function createBrake({ db, write }: Parts, interrupt: (id: string) => void): Brake {
  const areAllPaused = async (): Promise<boolean> => (await readSettings(db, [])).isPaused(SERVER);
  return {
    areAllPaused,

    async pauseAll(context) {
      const stopped = await write(async (w) => {
        await storeSettings(w.tx, SERVER, { paused: true });
        w.record({ ownerId: null });
        const running = await w.tx.select().from(tasks).where(eq(tasks.status, 'running'));
        for (const task of running) w.tell(changed(task, await save(w, task, fail(task, STOPPED, true))));
        return running;
      }, context);
      for (const { id } of stopped) interrupt(id);
      return stopped.length;
    },

    async resumeAll(context) {
      if (!(await areAllPaused())) return context.nothingChanged();
      await context.commit(async (tx, record) => {
        await storeSettings(tx, SERVER, { paused: false });
        record({ ownerId: null });
      });
    },
  };
}
