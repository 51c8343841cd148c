// A local MCP server for the length of a check. The SDK's own transport would hand it the server's variables,
// and leave its children running.
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  deserializeMessage,
  type JSONRPCMessage,
  serializeMessage,
  type Transport,
} from '@modelcontextprotocol/client';
import { codeOf } from '@/lib/errors';
import { type ChildProcessWithoutNullStreams, spawnWithInput } from '../../../platform/isolation/programs';
import type { Env } from '../../../platform/login-env';

/** Long enough for `docker run` to pass the signal on. */
const GRACE_MS = 1000;
/** How long output may still come after the exit, if a child holds the pipes open. */
const DRAIN_MS = 200;
/** More than is shown, so that a secret is whole when it is looked for. */
const KEPT_CHARS = 64 * 1024;
const MAX_LINE_CHARS = 16 * 1024 * 1024;

export class LocalServer implements Transport {
  onclose?: () => void;
  onmessage?: (message: JSONRPCMessage) => void;
  stderr = '';
  /** The first line on stdout that was not MCP. */
  stray: string | undefined;
  spokeMcp = false;
  /** How it ended, if it did so by itself. */
  ending: string | undefined;
  private child: ChildProcessWithoutNullStreams | undefined;
  private closing: Promise<void> | undefined;
  private partLine = '';

  constructor(
    private readonly argv: [string, ...string[]],
    private readonly options: { cwd: string; env: Env },
  ) {}

  async start(): Promise<void> {
    // In a group of its own, so that what it starts ends with it.
    const child = (this.child = spawnWithInput({ argv: this.argv, ...this.options }, { detached: true }));
    // If it has stopped reading, its exit says why.
    child.stdin.on('error', () => undefined);
    child.stdout.setEncoding('utf8').on('data', (text: string) => this.take(text));
    child.stderr.setEncoding('utf8').on('data', (text: string) => {
      this.stderr = (this.stderr + text).slice(-KEPT_CHARS);
    });
    child.on('exit', (code, signal) => {
      if (!this.closing) this.ending = signal ? `was killed by ${signal}` : `exited with code ${code}`;
      void Promise.race([once(child, 'close'), sleep(DRAIN_MS)]).then(() => this.close());
    });
    await once(child, 'spawn');
  }

  send(message: JSONRPCMessage): Promise<void> {
    this.child?.stdin.write(serializeMessage(message));
    return Promise.resolve();
  }

  close(): Promise<void> {
    return (this.closing ??= this.end());
  }

  /** For when there is no time to wait. */
  kill(signal: NodeJS.Signals = 'SIGKILL'): void {
    try {
      if (this.child?.pid) process.kill(-this.child.pid, signal);
    } catch (error) {
      if (!['ESRCH', 'EPERM'].includes(codeOf(error) ?? '')) throw error;
    }
  }

  private async end(): Promise<void> {
    const { child } = this;
    if (child?.pid && child.exitCode === null && child.signalCode === null) {
      const exited = once(child, 'exit');
      child.stdin.end();
      this.kill('SIGTERM');
      await Promise.race([exited, sleep(GRACE_MS, undefined, { ref: false })]);
    }
    this.kill();
    for (const stream of [child?.stdin, child?.stdout, child?.stderr]) stream?.destroy();
    this.onclose?.();
  }

  private take(text: string): void {
    const lines = text.split('\n');
    lines[0] = this.partLine + lines[0];
    this.partLine = lines.pop() ?? '';
    if (this.partLine.length > MAX_LINE_CHARS) {
      lines.push(this.partLine.slice(0, KEPT_CHARS));
      this.partLine = '';
    }
    for (const line of lines) {
      const message = line.trimStart().startsWith('{') ? parse(line) : undefined;
      if (message) {
        this.spokeMcp = true;
        this.onmessage?.(message);
      } else if (line.trim()) this.stray ??= line.slice(0, KEPT_CHARS);
    }
  }
}

function parse(line: string): JSONRPCMessage | undefined {
  try {
    return deserializeMessage(line);
  } catch {
    return undefined;
  }
}
