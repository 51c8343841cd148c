// The last lines that an extension has printed. However much it prints, they cost the server little.
import type { Readable } from 'node:stream';
import { stripVTControlCharacters } from 'node:util';
import type { LogLine } from '@/lib/contracts/extensions';
import { LIMITS } from '@/lib/limits';

export class Log {
  private lines: LogLine[] = [];

  read(): LogLine[] {
    return this.lines.slice(-LIMITS.extensionLogLines);
  }

  add(from: LogLine['from'], line: string): void {
    const text = stripVTControlCharacters(line.slice(0, LIMITS.extensionLogLineChars))
      .replace(/[^\P{Cc}\t\n]/gu, '')
      .toWellFormed();
    this.lines.push({ at: new Date().toISOString(), from, text });
    if (this.lines.length >= 2 * LIMITS.extensionLogLines) this.lines = this.read();
  }

  /** Past the rate, reading pauses, and so does the extension. */
  follow(from: LogLine['from'], stream: Readable): void {
    let rest = '';
    stream.setEncoding('utf8').on('data', (text: string) => {
      const lines = (rest + text).split('\n');
      rest = (lines.pop() ?? '').slice(0, LIMITS.extensionLogLineChars);
      for (const line of lines.slice(-LIMITS.extensionLogLines)) this.add(from, line);
      const pauseMs = (1000 * text.length) / LIMITS.extensionLogBytesPerSecond;
      if (pauseMs < 1) return;
      stream.pause();
      setTimeout(() => stream.resume(), pauseMs).unref();
    });
    stream.on('end', () => rest && this.add(from, rest));
  }
}
