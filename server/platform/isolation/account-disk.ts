// The server's end of disk-helper.mjs. A helper starts with an account's first call, and goes when it is quiet.
import { type ChildProcess, fork } from 'node:child_process';
import { Stats } from 'node:fs';
import type { FileHandle } from 'node:fs/promises';
import { join } from 'node:path';
import { APP_DIR } from '../config';
import type { Account } from './accounts';

const QUIET_MS = 60_000;

export type OpenHandle = Pick<FileHandle, 'stat' | 'read' | 'readFile' | 'writeFile' | 'sync' | 'close'>;
export type DiskCall = (method: string, args: unknown[]) => Promise<unknown>;

interface Answer {
  id: number;
  result?: unknown;
  error?: { message: string; code?: string };
}

interface Helper {
  child: ChildProcess;
  waiting: Map<number, (answer: Answer) => void>;
  openFiles: Set<number>;
}

function revive(method: string, result: unknown): unknown {
  if (method === 'stat' || method === 'lstat') return Object.setPrototypeOf(result, Stats.prototype);
  if (method !== 'readdir') return result;
  return (result as (string | Buffer | { name: string; kind?: string })[]).map((entry) =>
    typeof entry === 'string' || Buffer.isBuffer(entry)
      ? entry
      : {
          name: entry.name,
          isFile: () => entry.kind === 'isFile',
          isDirectory: () => entry.kind === 'isDirectory',
          isSymbolicLink: () => entry.kind === 'isSymbolicLink',
        },
  );
}

export function createAccountDisk({ name, uid, gid }: Account): DiskCall {
  let current: Helper | undefined;
  let lastId = 0;

  function start(): Helper {
    const child = fork(
      join(APP_DIR, 'server/platform/isolation/disk-helper.mjs'),
      [name, `${uid}`, `${gid}`],
      {
        ...{ serialization: 'advanced', execArgv: ['--max-semi-space-size=1'], detached: true, cwd: '/' },
        ...{ env: {} as NodeJS.ProcessEnv, stdio: ['ignore', 'ignore', 'ignore', 'ipc'] },
      },
    );
    const helper: Helper = { child, waiting: new Map(), openFiles: new Set() };
    function letGo(): void {
      if (current === helper) current = undefined;
      if (child.connected) child.disconnect();
      const error = { message: `The process that reads files as ${name} has ended.` };
      for (const [id, settle] of helper.waiting) settle({ id, error });
    }
    const quiet = setTimeout(
      () => helper.waiting.size + helper.openFiles.size === 0 && letGo(),
      QUIET_MS,
    ).unref();
    child.on('error', letGo).on('exit', letGo);
    child.on('message', (answer: Answer) => (quiet.refresh(), helper.waiting.get(answer.id)?.(answer)));
    return helper;
  }

  async function ask(helper: Helper, method: string, args: unknown[], file?: number): Promise<unknown> {
    const id = ++lastId;
    const { result, error } = await new Promise<Answer>((settle) => {
      helper.waiting.set(id, settle);
      helper.child.send({ id, method, args, file });
    }).finally(() => helper.waiting.delete(id));
    if (error) throw Object.assign(new Error(), error);
    return revive(method, result);
  }

  function handleOf(helper: Helper, file: number): OpenHandle {
    helper.openFiles.add(file);
    const methods = ['stat', 'read', 'readFile', 'writeFile', 'sync', 'close'].map((method) => [
      method,
      (...args: unknown[]) => {
        if (method === 'close') helper.openFiles.delete(file);
        return ask(helper, method, args, file);
      },
    ]);
    return Object.fromEntries(methods) as OpenHandle;
  }

  return async (method, args) => {
    const helper = (current ??= start());
    const result = await ask(helper, method, args);
    return method === 'open' ? handleOf(helper, result as number) : result;
  };
}
