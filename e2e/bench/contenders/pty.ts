// The floor: node-pty wired straight to the xterm, in one process.
import { spawn } from 'node-pty';
import { createTerminal, Shell, SIZE } from '../shell';

/** Without a pause, a flood would fill xterm's queue until it throws. */
const PAUSE_AT_LENGTH = 512 * 1024;

export interface PtyContender {
  name: 'Bare PTY';
  env: Record<string, string>;
}

export function ptyContender(env: Record<string, string>): PtyContender {
  return { name: 'Bare PTY', env };
}

export function connectPty({ name, env }: PtyContender): Shell {
  const terminal = createTerminal();
  const pty = spawn(env.SHELL, [], { ...SIZE, name: 'xterm-256color', cwd: env.HOME, env });
  let running = true;
  let unparsed = 0;
  pty.onExit(() => (running = false));
  pty.onData((data) => {
    if ((unparsed += data.length) > PAUSE_AT_LENGTH) pty.pause();
    terminal.write(data, () => {
      if ((unparsed -= data.length) < PAUSE_AT_LENGTH / 2) pty.resume();
    });
  });
  terminal.onData((data) => pty.write(data));
  return new Shell(name, terminal, { isUp: () => running, close: () => running && pty.kill() });
}
