// A terminal's raw output as plain lines. Moves within a line take effect; a move to another row ends the line.

export interface Line {
  /** With its line break, if it has ended. */
  text: string;
  /** The offset after it. That is never inside a character or a sequence. */
  end: number;
}

export interface Shape {
  cols: number;
  /** A longer line comes in pieces. */
  maxChars: number;
}

// These run on the bytes as Latin-1, so that positions are offsets.
const TEXT = /[^\x00-\x08\x0a-\x1f\x7f]+/y;
const UNFINISHED_SEQUENCE = /\x1b(?:\[[0-?]*[ -/]*|[\]PX^_][^\x07\x1b]*|[ -/]*)$/y;
const SEQUENCE = /\x1b(?:\[[0-?]*[ -/]*[@-~]|[\]PX^_][^\x07\x1b]*\x07?|[ -/]*[0-~])?/y;
const MOVE = /^\x1b\[([\d;]*)([@A-HJKPXdf])$/;
const NOT_ASCII = /[\x80-\xff]/;
const UNFINISHED_CHARACTER = /(?:[\xc2-\xf4]|[\xe0-\xf4][\x80-\xbf]|[\xf0-\xf4][\x80-\xbf]{2})$/;

class Row {
  text = '';
  column = 0;

  constructor(private readonly cols: number) {}

  /** Where the screen's row begins, in a line that has wrapped. */
  get margin(): number {
    return Math.max(0, Math.floor((this.column - 1) / this.cols) * this.cols);
  }

  /** Replaces `count` characters at the cursor. */
  splice(count: number, text = ''): void {
    const { column } = this;
    if (column === this.text.length) this.text += text;
    else if (text || column < this.text.length)
      this.text = this.text.slice(0, column).padEnd(column) + text + this.text.slice(column + count);
  }

  edit(command: string, number: number): void {
    const count = Math.min(number || 1, this.cols);
    const inside = this.column < this.text.length;
    if (command === 'C') this.column = Math.min(this.column + count, this.margin + this.cols);
    else if (command === 'D') this.column = Math.max(0, this.column - count);
    else if (command === 'G') this.column = this.margin + count - 1;
    else if (command === 'P') this.splice(count);
    else if (command === '@' && inside) this.splice(0, ' '.repeat(count));
    else if (command === 'X' && inside) this.splice(count, ' '.repeat(count));
    else if ((command === 'K' || command === 'J') && number === 0) this.splice(Infinity);
    else if (command === 'K')
      this.text = number === 1 ? ' '.repeat(this.column) + this.text.slice(this.column) : '';
  }
}

function endOf(pattern: RegExp, text: string, at: number): number {
  pattern.lastIndex = at;
  return pattern.test(text) ? pattern.lastIndex : at;
}

/** Yields the lines that are complete, and returns the one that is still being written. `from` is the bytes' offset. */
export function* cleanLines(bytes: Buffer, from: number, { cols, maxChars }: Shape): Generator<Line, Line> {
  const raw = bytes.toString('latin1');
  const length = raw.length - (UNFINISHED_CHARACTER.exec(raw.slice(-3))?.[0].length ?? 0);
  let row = new Row(cols);
  let rowNumber: number | undefined;
  let at = 0;

  function endLine(lineBreak: '\n' | ''): Line {
    const text = (lineBreak ? row.text.trimEnd() : row.text).slice(0, maxChars - 1).toWellFormed();
    row = new Row(cols);
    return { text: text + lineBreak, end: from + at };
  }

  function write(end: number): void {
    // Each byte gives at most one character.
    let to = Math.min(end, at + maxChars - 1 - row.column);
    for (let back = 0; back < 3 && to < end && ((bytes[to] ?? 0) & 0xc0) === 0x80; back++) to--;
    let text = raw.slice(at, to);
    if (NOT_ASCII.test(text)) text = bytes.toString('utf8', at, to).replace(/[\x80-\x9f\ufeff]/g, '');
    row.splice(text.length, text);
    row.column += text.length;
    at = to;
  }

  function move(command: string, [first = 0, second = 0]: number[]): Line | undefined {
    const isAbsolute = command === 'H' || command === 'f';
    const leavesRow = isAbsolute
      ? first !== rowNumber
      : 'ABEFd'.includes(command) || (command === 'J' && first > 0);
    const left = leavesRow ? endLine('\n') : undefined;
    if (leavesRow) rowNumber = isAbsolute ? first : undefined;
    if (isAbsolute) row.edit('G', second);
    else if (!leavesRow) row.edit(command, first);
    return left?.text === '\n' ? undefined : left;
  }

  while (at < length) {
    const character = raw[at];
    if (character === '\x1b') {
      if (endOf(UNFINISHED_SEQUENCE, raw, at) > at) break;
      const sequence = raw.slice(at, (at = endOf(SEQUENCE, raw, at)));
      const [, numbers = '', command] = MOVE.exec(sequence) ?? [];
      const left = command && move(command, numbers.split(';').map(Number));
      if (left) yield left;
      continue;
    }
    const end = Math.min(endOf(TEXT, raw, at), length);
    if (end === at) at++;
    while (at < end) {
      // The longest character takes four bytes.
      if (row.column >= maxChars - 4) yield endLine('');
      write(end);
    }
    if (character === '\r') row.column = row.margin;
    else if (character === '\b') row.edit('D', 1);
    else if (character === '\n') {
      rowNumber = undefined;
      yield endLine('\n');
    }
  }
  return endLine('');
}
