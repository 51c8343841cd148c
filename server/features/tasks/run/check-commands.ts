// The check that counts for a task. It never comes from the task's own work.
import { join } from 'node:path';
import { readFile } from '../../../platform/isolation/disk';
import { HEADS } from '../../../platform/repo/repo';
import { type Checkout, readCommittedProjectFile, readProjectFile } from '../../workspaces';

/** That of the project's folder, saved or not. But if the folder is on another branch, the base's comes first. */
export async function checkCommands(main: Checkout, base: string): Promise<string[]> {
  const head = await readFile(join(await main.repo.gitDir(), 'HEAD'), 'utf8').catch(() => '');
  const ofBase =
    head === `ref: ${HEADS}${base}\n` ? undefined : await readCommittedProjectFile(main.repo, base);
  return ofBase?.check.length ? ofBase.check : (await readProjectFile(main)).check;
}
