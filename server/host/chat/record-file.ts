// A chat's file, from which the server fills the database whenever it is there.
import { closeSync, fstatSync, mkdirSync, openSync, readSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { CHAT_FILE, type ChatFact, type ChatRecord } from './protocol';

const RETRY_MS = 1000;

export class RecordFile {
  private lines: string[] = [];
  /** What a full disk has not taken yet. */
  private unwritten = Buffer.alloc(0);
  private isMended = false;
  private retry: NodeJS.Timeout | undefined;

  constructor(
    private readonly dir: string,
    private readonly grown: () => void,
  ) {}

  get isWritten(): boolean {
    return this.lines.length === 0 && this.unwritten.length === 0;
  }

  /** Facts of one moment are written together, so that they are stored together. */
  add(fact: ChatFact): void {
    const record: ChatRecord = { ...fact, atMs: Date.now() };
    if (this.lines.push(`${JSON.stringify(record)}\n`) === 1) queueMicrotask(() => this.flush());
  }

  private flush(): void {
    this.unwritten = Buffer.concat([this.unwritten, Buffer.from(this.lines.splice(0).join(''))]);
    try {
      this.write();
      this.grown();
    } catch (error) {
      if (!this.retry) console.error(error);
      clearTimeout(this.retry);
      this.retry = setTimeout(() => this.flush(), RETRY_MS);
    }
  }

  private write(): void {
    if (!this.isMended) mkdirSync(this.dir, { recursive: true, mode: 0o700 });
    const file = openSync(join(this.dir, CHAT_FILE), 'a+', 0o600);
    try {
      if (!this.isMended) endTornLine(file);
      this.isMended = true;
      while (this.unwritten.length > 0)
        this.unwritten = this.unwritten.subarray(writeSync(file, this.unwritten));
    } finally {
      closeSync(file);
    }
  }
}

/** A power cut can leave half a line, which would take the next one with it. */
function endTornLine(file: number): void {
  const { size } = fstatSync(file);
  const last = Buffer.alloc(1);
  if (size > 0 && readSync(file, last, 0, 1, size - 1) && last.toString() !== '\n') writeSync(file, '\n');
}
