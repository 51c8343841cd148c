// Reads one HTTP/1.1 answer as it arrives, and hands on its body without copying it.

/** Apps on one host share their cookies, so there are more of them than usual. */
export const MAX_HEADER_BYTES = 64 * 1024;

interface Head {
  status: number;
  /** Names and values in turn. */
  headers: string[];
  /** Undefined when only the end of the body tells. */
  length: number | undefined;
}

export interface AnswerSink {
  head(head: Head): void;
  /** A view of what `write` was given. */
  body(bytes: Buffer): void;
  end(reusable: boolean): void;
}

type Part = 'status' | 'headers' | 'body' | 'size' | 'chunk' | 'chunk end' | 'trailers' | 'done';

const LF = 10;
const STATUS = /^HTTP\/1\.([01]) ([1-9]\d\d)(?: |$)/;
const HEADER = /^([\w!#$%&'*+.^`|~-]+):(.*)$/s;

/** `write` and `close` throw if it is not HTTP. */
export class AnswerReader {
  private part: Part = 'status';
  private line = '';
  private lineBytes = 0;
  private status = 0;
  private headers: string[] = [];
  private left = 0;
  private reusable = false;

  constructor(
    private readonly method: string,
    private readonly sink: AnswerSink,
  ) {}

  write(bytes: Buffer): void {
    let at = 0;
    while (at < bytes.length && this.part !== 'done')
      at =
        this.part === 'body' || this.part === 'chunk' ? this.readBody(bytes, at) : this.readLine(bytes, at);
    // More than it announced would be taken for the start of the next answer.
    if (this.part === 'done') this.sink.end(this.reusable && at === bytes.length);
  }

  /** The app has closed the connection. */
  close(): void {
    if (this.part !== 'body' || this.left !== Infinity) throw new Error('it hung up');
    this.sink.end(false);
  }

  private readBody(bytes: Buffer, at: number): number {
    const end = Math.min(bytes.length, at + this.left);
    this.left -= end - at;
    this.sink.body(bytes.subarray(at, end));
    if (this.left === 0) this.part = this.part === 'chunk' ? 'chunk end' : 'done';
    return end;
  }

  private readLine(bytes: Buffer, at: number): number {
    const found = bytes.indexOf(LF, at);
    const end = found < 0 ? bytes.length : found;
    if ((this.lineBytes += end - at + 1) > MAX_HEADER_BYTES) throw new Error('its headers are too long');
    this.line += bytes.toString('latin1', at, end);
    if (found < 0) return end;
    const line = this.line.endsWith('\r') ? this.line.slice(0, -1) : this.line;
    this.line = '';
    this.part = this.after(line);
    return end + 1;
  }

  private after(line: string): Part {
    switch (this.part) {
      case 'status': {
        const [, minor, status] = STATUS.exec(line) ?? [];
        if (!status) throw new Error('it speaks another protocol');
        [this.status, this.reusable, this.headers] = [Number(status), minor === '1', []];
        return 'headers';
      }
      case 'headers': {
        if (line === '') return this.afterHeaders();
        const [, name, value = ''] = HEADER.exec(line) ?? [];
        if (!name) throw new Error('one of its headers is malformed');
        this.headers.push(name, withoutSpaces(value));
        return 'headers';
      }
      case 'size':
        if (!/^[\da-f]{1,12} *(;|$)/i.test(line)) throw new Error('a chunk has no size');
        [this.left, this.lineBytes] = [parseInt(line, 16), 0];
        return this.left > 0 ? 'chunk' : 'trailers';
      case 'chunk end':
        if (line !== '') throw new Error('a chunk is longer than its size');
        return 'size';
      default:
        return line === '' ? 'done' : 'trailers';
    }
  }

  private afterHeaders(): Part {
    const { status, headers } = this;
    if (status === 101) throw new Error('it changed the protocol unasked');
    // Such as early hints. The real answer follows.
    if (status < 200) return 'status';
    let length: string | undefined;
    let chunked = false;
    for (let index = 0; index < headers.length; index += 2) {
      const [name, value = ''] = [headers[index]?.toLowerCase(), headers[index + 1]];
      if (name === 'connection' && /\bclose\b/i.test(value)) this.reusable = false;
      if (name === 'transfer-encoding' && !(chunked = /^chunked$/i.test(value)))
        throw new Error('its transfer encoding is unknown');
      if (name !== 'content-length') continue;
      if (!/^\d{1,15}$/.test(value) || (length ?? value) !== value)
        throw new Error('its length is malformed');
      length = value;
    }
    const known = length === undefined || chunked ? undefined : Number(length);
    this.sink.head({ status, headers, length: known });
    [this.left, this.lineBytes] = [known ?? Infinity, 0];
    if (this.method === 'HEAD' || status === 204 || status === 304 || known === 0) return 'done';
    return chunked ? 'size' : 'body';
  }
}

/** Not `trim`, which also takes byte A0: that is part of many UTF-8 characters. */
function withoutSpaces(text: string): string {
  let [from, to] = [0, text.length];
  while (from < to && ' \t'.includes(text.charAt(from))) from++;
  while (to > from && ' \t'.includes(text.charAt(to - 1))) to--;
  return text.slice(from, to);
}
