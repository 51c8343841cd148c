// Cuts a service's output into lines that can stand among those of others: colours stay, cursor moves go.
import { StringDecoder } from 'node:string_decoder';

/** A longer line is broken here, so that a program which never ends one costs no memory. */
const MAX_LINE_LENGTH = 8192;
const KEPT_LINES = 20;
const SEQUENCE =
  /\x1b(?:\[[0-?]*[ -/]*[@-~]?|[\]PX^_][^\x07\x1b]*(?:\x07|\x1b\\)?|[ -/]*[0-~]?)|[\x00-\x08\x0b-\x1f\x7f-\x9f]/g;
const COLOR = /^\x1b\[[\d;:]*m$/;
/** Each of these starts the line over, as a progress bar does. */
const RETURN = /\r|\x1b\[[01]?G/;

const plain = (line: string): string => line.replace(SEQUENCE, '');

function tidy(raw: string): string {
  const shown = raw.split(RETURN).findLast((part) => plain(part) !== '') ?? '';
  return shown.replace(SEQUENCE, (sequence) => (COLOR.test(sequence) ? sequence : ''));
}

export class Lines {
  private readonly decoder = new StringDecoder('utf8');
  private unfinished = '';
  private kept: string[] = [];

  constructor(private readonly onLines: (lines: string[]) => void) {}

  /** The latest that are not blank, as plain text. */
  get last(): string[] {
    return [...this.kept, tidy(this.unfinished)].map((line) => plain(line).trimEnd()).filter(Boolean);
  }

  write(bytes: Buffer): void {
    const lines = (this.unfinished + this.decoder.write(bytes)).split('\n');
    this.unfinished = lines.pop() ?? '';
    if (this.unfinished.length > MAX_LINE_LENGTH) {
      lines.push(this.unfinished);
      this.unfinished = '';
    }
    if (lines.length === 0) return;
    const tidied = lines.map(tidy);
    this.kept = [...this.kept, ...tidied.filter((line) => line !== '')].slice(-KEPT_LINES);
    this.onLines(tidied);
  }

  end(): void {
    if (this.unfinished) this.write(Buffer.from('\n'));
  }
}
