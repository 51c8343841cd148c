// Finds and ends everything that a session started, and nothing else.
import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf } from '@/lib/errors';
import { ignoresSigterm, listProcesses, type ProcessInfo } from './processes';

/** Long enough for an agent to save its conversation, short enough that nobody presses Kill twice. */
const GRACE_MS = 3000;
/** A process stuck in the kernel ignores even SIGKILL. */
const GIVE_UP_MS = 10_000;
/** A hang-up ends a program that has no handler for it, so its SIGTERM handler gets a head start. */
const HANG_UP_MS = 1000;
const POLL_MS = 40;

/** The processes that `isRoot` picks, with all their descendants. */
export function treeOf(table: ProcessInfo[], isRoot: (process: ProcessInfo) => boolean): ProcessInfo[] {
  // The host may itself have been started from one of its earlier sessions.
  const others = table.filter(({ pid }) => pid !== process.pid);
  const tree = new Set(others.filter(isRoot));
  for (const { pid } of tree) for (const other of others) if (other.parentPid === pid) tree.add(other);
  return [...tree];
}

export function ledBy(pid: number | undefined): (process: ProcessInfo) => boolean {
  return (candidate) => candidate.pid === pid || candidate.leaderPid === pid;
}

/**
 * Ends the program, its descendants, and daemons that left its tree but still carry its id in their environment.
 * `livePid` is undefined once the program has ended, since its pid may then belong to anyone.
 */
export async function killTree(sessionId: string, livePid: () => number | undefined): Promise<void> {
  const identity = ({ pid, started }: ProcessInfo): string => `${pid} ${started}`;
  const asked = new Set<string>();
  const startMs = performance.now();
  let hungUp = false;

  for (;;) {
    const table = await listProcesses(true);
    const isLed = ledBy(livePid());
    const tree = treeOf(
      table,
      (one) => isLed(one) || one.sessionId === sessionId || asked.has(identity(one)),
    );
    const elapsedMs = performance.now() - startMs;
    if (tree.length === 0 || elapsedMs > GIVE_UP_MS) return;

    // An interactive shell ignores SIGTERM, and ends on a hang-up.
    const leader = tree.find(({ pid }) => pid === livePid());
    if (leader && !hungUp && (elapsedMs > HANG_UP_MS || ignoresSigterm(leader.pid))) {
      hungUp = true;
      signal(leader.pid, 'SIGHUP');
    }
    const first = asked.size === 0;
    for (const member of tree) {
      asked.add(identity(member));
      if (elapsedMs > GRACE_MS) signal(member.pid, 'SIGKILL');
      // Once only: what starts after that is part of somebody's clean-up. A stopped job must run to hear it.
      else if (first) for (const name of ['SIGTERM', 'SIGCONT'] as const) signal(member.pid, name);
    }
    await sleep(POLL_MS);
  }
}

function signal(pid: number, name: NodeJS.Signals): void {
  try {
    process.kill(pid, name);
  } catch (error) {
    if (!['ESRCH', 'EPERM'].includes(codeOf(error) ?? '')) throw error;
  }
}
