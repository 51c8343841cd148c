// A contender is plain data, so that another process can connect to it too.
import type { Shell } from '../shell';
import { connectDrover, type DroverContender } from './drover';
import { connectPty, type PtyContender } from './pty';
import { connectWetty, type WettyContender } from './wetty';

export type Contender = DroverContender | WettyContender | PtyContender;

/** Opens a new shell, and waits for its prompt. */
export async function connect(contender: Contender): Promise<Shell> {
  const shell = await (contender.name === 'Drover'
    ? connectDrover(contender)
    : contender.name === 'WeTTY'
      ? connectWetty(contender)
      : connectPty(contender));
  await shell.prompt();
  return shell;
}
