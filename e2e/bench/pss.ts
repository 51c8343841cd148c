// Memory as PSS, which splits each shared page among the processes that map it. Linux only.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { MB } from './log';

export function pssMb(pids: number[]): number {
  const kibibytes = pids.map((pid) =>
    Number(/^Pss:\s+(\d+)/m.exec(readFileSync(`/proc/${pid}/smaps_rollup`, 'utf8'))![1]),
  );
  return (kibibytes.reduce((sum, one) => sum + one, 0) * 1024) / MB;
}

export function childrenOf(parent: number): number[] {
  return execFileSync('ps', ['-A', '-o', 'ppid=,pid='], { encoding: 'utf8' })
    .split('\n')
    .map((row) => row.trim().split(/\s+/).map(Number))
    .flatMap(([ppid, pid]) => (ppid === parent ? [pid] : []));
}
