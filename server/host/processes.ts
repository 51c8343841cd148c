// Reads the system's process table: from /proc on Linux, from `ps` and `lsof` elsewhere.
import { execFile } from 'node:child_process';
import { readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { constants } from 'node:os';
import { basename } from 'node:path';
import { setImmediate as yieldToTerminals } from 'node:timers/promises';
import { promisify } from 'node:util';

export interface ProcessInfo {
  pid: number;
  parentPid: number;
  /** The pid that leads its terminal session or, where `ps` does not tell, its process group. */
  leaderPid: number;
  /** Tells it from a later process with the same pid. */
  started: string;
  cpuMs: number;
  /** The Drover session that its environment names. */
  sessionId: string | undefined;
}

export const HAS_PROC = process.platform === 'linux';
const CLOCK_TICK_MS = 10;
/** Reading this many takes about half a millisecond, which is as long as a keystroke should wait. */
const PROCESSES_PER_TURN = 16;
const MARKER = /(?:^|[\0 ])DROVER_SESSION_ID=([\w-]+)/;

const run = async (command: string, args: string[]): Promise<string> =>
  (await promisify(execFile)(command, args, { maxBuffer: 256 * 1024 * 1024 })).stdout;

/** A process may end, or belong to someone else, between two reads. */
function orNothing<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

/** Every live process. Environments are costly to read, so `sessionId` is filled in on request only. */
export async function listProcesses(withSessionIds: boolean): Promise<ProcessInfo[]> {
  if (!HAS_PROC) {
    const columns = `pid=,ppid=,pgid=,state=,time=,lstart=${withSessionIds ? ',command=' : ''}`;
    return parsePs(await run('ps', [withSessionIds ? '-AEww' : '-A', '-o', columns]));
  }
  const found: ProcessInfo[] = [];
  const pids = readdirSync('/proc').filter((name) => /^\d+$/.test(name));
  for (const [index, pid] of pids.entries()) {
    if (index % PROCESSES_PER_TURN === 0) await yieldToTerminals();
    const info = readProcess(Number(pid));
    if (!info) continue;
    if (withSessionIds) info.sessionId = MARKER.exec(readProc(info.pid, 'environ'))?.[1];
    found.push(info);
  }
  return found;
}

function readProc(pid: number, file: string, encoding: BufferEncoding = 'latin1'): string {
  return orNothing(() => readFileSync(`/proc/${pid}/${file}`, encoding)) ?? '';
}

function readProcess(pid: number): ProcessInfo | undefined {
  const stat = readProc(pid, 'stat');
  // The name before these fields may hold spaces and brackets.
  const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
  // A zombie still runs while it has other threads.
  if (!stat || (fields[0] === 'Z' && Number(fields[17]) <= 1)) return undefined;
  return {
    pid,
    parentPid: Number(fields[1]),
    leaderPid: Number(fields[3]),
    started: fields[19] ?? '',
    cpuMs: (Number(fields[11]) + Number(fields[12])) * CLOCK_TICK_MS,
    sessionId: undefined,
  };
}

/** False where the system does not tell. */
export function ignoresSigterm(pid: number): boolean {
  const mask = /^SigIgn:\s*\w*(\w{4})$/m.exec(readProc(pid, 'status'))?.[1] ?? '0';
  return (parseInt(mask, 16) & (1 << (constants.signals.SIGTERM - 1))) !== 0;
}

/** The name of its program, as a person would know it. */
export async function nameOf(pid: number): Promise<string> {
  const line = HAS_PROC
    ? readProc(pid, 'cmdline', 'utf8').replaceAll('\0', ' ')
    : await run('ps', ['-o', 'command=', '-p', String(pid)]).catch(() => '');
  const [program = '', ...rest] = line
    .trim()
    .split(' ')
    .map((word) => basename(word));
  // Not its arguments, which may be secret, save for the script that an interpreter runs.
  const script =
    /^(node|bun|deno|python|ruby|php|perl)[\d.]*$/.test(program) && /^\w[\w.-]*$/.exec(rest[0] ?? '');
  return (script ? `${program} ${script[0]}` : program).slice(0, 100) || 'a program';
}

export async function folderOf(pid: number): Promise<string | undefined> {
  if (HAS_PROC) return orNothing(() => readlinkSync(`/proc/${pid}/cwd`));
  const output = await run('lsof', ['-a', '-d', 'cwd', '-Fn', '-p', String(pid)]).catch(() => '');
  return /^n(.+)$/m.exec(output)?.[1];
}

export function parsePs(output: string): ProcessInfo[] {
  return output.split('\n').flatMap((line) => {
    const [pid, parentPid, groupId, state = 'Z', time = '', ...rest] = line.trim().split(/\s+/);
    if (state.startsWith('Z')) return [];
    return {
      pid: Number(pid),
      parentPid: Number(parentPid),
      leaderPid: Number(groupId),
      started: rest.slice(0, 5).join(' '),
      cpuMs: time.split(':').reduce((seconds, part) => seconds * 60 + parseFloat(part), 0) * 1000,
      sessionId: MARKER.exec(line)?.[1],
    };
  });
}

export async function residentBytes(pids: number[]): Promise<Map<number, number>> {
  const sizes = new Map<number, number>();
  if (HAS_PROC) {
    for (const [index, pid] of pids.entries()) {
      if (index % PROCESSES_PER_TURN === 0) await yieldToTerminals();
      sizes.set(pid, Number(/^VmRSS:\s*(\d+)/m.exec(readProc(pid, 'status'))?.[1] ?? 0) * 1024);
    }
  } else {
    for (const [, pid, kib] of (await run('ps', ['-A', '-o', 'pid=,rss='])).matchAll(/(\d+) +(\d+)/g)) {
      sizes.set(Number(pid), Number(kib) * 1024);
    }
  }
  return sizes;
}

export async function openFiles(pids: number[]): Promise<string[]> {
  if (!HAS_PROC) {
    const output = await run('lsof', ['-Fn', '-p', pids.join(',')]).catch(() => '');
    return output.split('\n').flatMap((line) => (line.startsWith('n') ? line.slice(1) : []));
  }
  return pids.flatMap((pid) =>
    (orNothing(() => readdirSync(`/proc/${pid}/fd`)) ?? []).flatMap(
      (fd) => orNothing(() => readlinkSync(`/proc/${pid}/fd/${fd}`)) ?? [],
    ),
  );
}
