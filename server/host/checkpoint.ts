// A session's state and screen on disk, from which an ended or lost session is shown.
import { closeSync, fsync, mkdirSync, openSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Theme } from '@/lib/contracts/terminal';
import { codeOf } from '@/lib/errors';
import type { Size } from '@/lib/socket-events';
import type { SessionState } from './protocol';

export interface Checkpoint extends Size {
  format: 1;
  state: SessionState;
  theme: Theme;
  snapshot: string;
  /** The log from here on came after the snapshot. */
  logOffset: number;
  inputOffset?: number;
}

const FILE = 'checkpoint.json';

export function saveCheckpoint(dir: string, checkpoint: Checkpoint): void {
  mkdirSync(dir, { recursive: true, mode: 0o700 });
  const draft = join(dir, `${FILE}.new`);
  const fd = openSync(draft, 'w', 0o600);
  try {
    writeFileSync(fd, JSON.stringify(checkpoint));
    renameSync(draft, join(dir, FILE));
  } finally {
    // Off the event loop, where it would hold up every terminal. A file torn meanwhile is replaced by the log.
    fsync(fd, () => closeSync(fd));
  }
}

/** Undefined when there is none, or a power cut tore it. */
export function loadCheckpoint(dir: string): Checkpoint | undefined {
  try {
    return JSON.parse(readFileSync(join(dir, FILE), 'utf8')) as Checkpoint;
  } catch (error) {
    if (error instanceof SyntaxError || codeOf(error) === 'ENOENT') return undefined;
    throw error;
  }
}
