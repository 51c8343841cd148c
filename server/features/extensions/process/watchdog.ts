// A thread in an extension's process, which still runs when the extension is in an endless loop.
import { writeSync } from 'node:fs';
import { workerData } from 'node:worker_threads';
import { LIMITS } from '@/lib/limits';
import { ALARM_FD } from './protocol';

/** A program can fill some 200 MB in this time. */
const LOOK_EVERY_MS = 200;

setInterval(() => {
  const isOrphan = process.ppid !== workerData;
  if (!isOrphan && process.memoryUsage.rss() <= LIMITS.extensionMemoryBytes) return;
  try {
    if (!isOrphan) writeSync(ALARM_FD, '!');
  } finally {
    // The whole group, with whatever the extension has started.
    process.kill(-process.pid, 'SIGKILL');
  }
}, LOOK_EVERY_MS);
