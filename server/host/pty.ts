// One program on a pseudo-terminal.
//
// This uses node-pty's native fork and does the reading and writing itself. node-pty's own streams drop the
// last output of a program that exits at once, and spin while a program does not read its input.
import { chownSync, readSync, writeSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { OnReadOpts, SocketConstructorOpts } from 'node:net';
import { dirname, join } from 'node:path';
import { ReadStream } from 'node:tty';
import { codeOf, DroverError } from '@/lib/errors';
import { formatBytes } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import type { Launch } from './protocol';

interface Native {
  fork(
    file: string,
    args: string[],
    env: string[],
    cwd: string,
    cols: number,
    rows: number,
    uid: number,
    gid: number,
    utf8: boolean,
    helperPath: string,
    onExit: (code: number, signal: number) => void,
  ): { fd: number; pid: number; pty: string };
  resize(fd: number, cols: number, rows: number, pixelWidth: number, pixelHeight: number): void;
  process(fd: number, pty?: string): string | undefined;
}

const load = createRequire(import.meta.url);
const utilsPath = load.resolve('node-pty/lib/utils.js');
const utils = load(utilsPath) as { loadNativeModule(name: string): { dir: string; module: Native } };
const { dir: nativeDir, module: native } = utils.loadNativeModule('pty');
const SPAWN_HELPER = join(dirname(utilsPath), nativeDir, 'spawn-helper');
const SAME_USER = -1;

/** Shared by every terminal: each chunk is used up before the next read. */
const readBuffer = Buffer.allocUnsafeSlow(64 * 1024);
/** More than the kernel holds for a terminal, yet an end to it if a child that was left behind keeps printing. */
const DRAIN_LIMIT_BYTES = 1024 * 1024;
/** A full terminal is tried again at once at first, to keep pastes fast, then ever less often. */
const EAGER_RETRIES = 20;
const MAX_RETRY_MS = 50;

export interface PtyListener {
  /** `bytes` is valid during the call only. */
  output(bytes: Buffer): void;
  /** Comes after the last output. */
  exit(exitCode: number): void;
}

/** Else the program could not open /dev/stdout. The terminal may be gone already. */
function giveTo(uid: number, terminal: string): void {
  try {
    chownSync(terminal, uid, -1);
  } catch (error) {
    if (codeOf(error) !== 'ENOENT') throw error;
  }
}

export class Pty {
  readonly pid: number;
  /** Input that is waiting for the program to read. */
  unreadBytes = 0;
  private readonly fd: number;
  private readonly name: string;
  private readonly stream: ReadStream;
  private open = true;
  private unread: Uint8Array[] = [];
  private retries = 0;

  constructor(
    { argv: [file = '', ...args], env, cwd, cols, rows, uid }: Launch,
    private readonly listener: PtyListener,
  ) {
    const pairs = Object.entries({ ...env, PWD: cwd }).map(([name, value]) => `${name}=${value}`);
    const onExit = (code: number, signal: number): void => {
      this.drain();
      this.stream.destroy();
      listener.exit(signal ? 128 + signal : code);
    };
    const child = native.fork(
      file,
      args,
      pairs,
      cwd,
      cols,
      rows,
      SAME_USER,
      SAME_USER,
      true,
      SPAWN_HELPER,
      onExit,
    );
    ({ pid: this.pid, fd: this.fd, pty: this.name } = child);
    if (uid !== undefined) giveTo(uid, this.name);

    const options: SocketConstructorOpts & { onread: OnReadOpts } = {
      // Half open, or the end of output would close the descriptor before it is drained.
      allowHalfOpen: true,
      onread: {
        buffer: readBuffer,
        callback: (length) => {
          listener.output(readBuffer.subarray(0, length));
          return true;
        },
      },
    };
    this.stream = new ReadStream(this.fd, options);
    // EIO is how a terminal says that nothing has it open any more.
    this.stream.on('error', () => (this.open = false));
    this.stream.resume();
  }

  private get usable(): boolean {
    return this.open && !this.stream.destroyed;
  }

  /** The name of the program in the foreground. */
  get foreground(): string | undefined {
    if (!this.usable) return undefined;
    return process.platform === 'darwin' ? native.process(this.fd) : native.process(this.fd, this.name);
  }

  resize(cols: number, rows: number): void {
    if (this.usable) native.resize(this.fd, cols, rows, 0, 0);
  }

  write(bytes: Uint8Array): void {
    if (this.unreadBytes + bytes.length > LIMITS.unreadInputBytes) {
      throw new DroverError(
        'too_large',
        `A program can have ${formatBytes(LIMITS.unreadInputBytes)} of unread input at most, so this was not sent.`,
        'Wait until it has read what it was given, or hand it a file instead.',
      );
    }
    this.unreadBytes += bytes.length;
    if (this.unread.push(bytes) === 1) this.flush();
  }

  private readonly flush = (): void => {
    for (let bytes = this.unread[0]; bytes && this.usable; bytes = this.unread[0]) {
      try {
        const written = writeSync(this.fd, bytes);
        this.retries = 0;
        this.unreadBytes -= written;
        if (written === bytes.length) this.unread.shift();
        else this.unread[0] = bytes.subarray(written);
      } catch (error) {
        if (codeOf(error) !== 'EAGAIN') break;
        if (++this.retries <= EAGER_RETRIES) setImmediate(this.flush);
        else setTimeout(this.flush, Math.min(this.retries - EAGER_RETRIES, MAX_RETRY_MS));
        return;
      }
    }
    this.unread = [];
    this.unreadBytes = 0;
  };

  private drain(): void {
    for (let total = 0; this.usable && total < DRAIN_LIMIT_BYTES;) {
      const length = this.readNow();
      if (length === 0) break;
      total += length;
      this.listener.output(readBuffer.subarray(0, length));
    }
    this.open = false;
  }

  private readNow(): number {
    try {
      return readSync(this.fd, readBuffer);
    } catch {
      // EAGAIN or EIO: there is no more.
      return 0;
    }
  }
}
