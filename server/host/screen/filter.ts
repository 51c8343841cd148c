// Decides what becomes of each sequence: passed on, clamped, answered or dropped.
// Only what xterm acts on is passed, so no viewer, not even a real terminal, finds a question to answer.
import { BEL, CSI, ESC, OSC, SEPARATOR, privateMode } from './ansi';
import type { Emulator } from './emulator';
import { SCREEN_LIMITS } from './limits';
import { MarkLimiter, startsWithMark } from './marks';
import type { Palette } from './palette';
import { answerCsi, answerDcs } from './queries';
import { allowedRepeats, clipWide, isInLastCell, penRepair } from './repairs';
import { readOsc777, readOsc9, readStatus, truncate, type Signal } from './signals';
import type { TokenSink } from './tokenizer';

/** CSI sequences are named without their numbers. These are safe whatever the numbers are. */
const PASSED = new Set([...'@ABCDEFGHKPX`adefghlmrs', '?K', '!p', ' q', '"q', ' @', ' A', "'}", "'~"]);

/** Others would make a real terminal send reports, or keys in a form that other viewers do not use. */
const PRIVATE_MODES = new Set([
  1, 2, 6, 7, 9, 12, 25, 45, 47, 66, 1000, 1002, 1003, 1004, 1006, 1016, 1047, 1048, 1049, 2004, 2026,
]);

/** The C1 controls that do something, as the character after ESC. */
const C1_ESCAPES: Record<string, string | undefined> = { '\x84': 'D', '\x85': 'E', '\x88': 'H', '\x9a': 'Z' };
const ENQ = '\x05';

/** xterm reads no more parameters than this, and no greater value. */
const MAX_PARAMETERS = 32;
const MAX_PARAMETER = 0x7fffffff;

export interface Filtered {
  /** For viewers. */
  text: string;
  replies: string[];
  signals: Signal[];
}

export class Filter implements TokenSink {
  /** Null until the program sets one. */
  title: string | null = null;
  private result: Filtered = { text: '', replies: [], signals: [] };
  /** Passed on, but not yet given to the emulator, which is faster on long pieces. */
  private unparsed = '';
  private readonly marks = new MarkLimiter();
  /** A sequence was dropped since the last output. It still keeps a mark or REP from the character before. */
  private dropped = false;
  private rang = false;

  constructor(
    private readonly emulator: Emulator,
    private readonly palette: Palette,
  ) {}

  /** Brings the emulator up to date, and hands over all that has gathered since the last call. */
  take(): Filtered {
    this.current();
    const { result } = this;
    this.result = { text: '', replies: [], signals: [] };
    this.rang = false;
    return result;
  }

  /** A program that died in mid-frame must not leave its viewers waiting for the rest. */
  end(): void {
    if (this.current().core.coreService.decPrivateModes.synchronizedOutput)
      this.pass(privateMode(2026, false));
  }

  text(text: string): void {
    clipWide(
      text,
      () => this.current(),
      (piece) => this.pass(this.dropped && startsWithMark(piece) ? SEPARATOR + piece : piece),
    );
  }

  control(character: string): void {
    const escape = C1_ESCAPES[character];
    if (escape) return this.escape(escape);
    if (character === BEL && !this.rang) {
      this.rang = true;
      this.signal({ kind: 'bell' });
    }
    this.pass(character === ENQ || character >= '\x80' ? '' : character);
  }

  escape(body: string): void {
    if (body === 'Z') return this.csi('c');
    this.pass(body === '\\' ? '' : ESC + body);
    if (body === '8') this.repairPen();
  }

  csi(body: string): void {
    const [, prefix = '', digits = '', suffix = ''] = /^([<-?]?)([\d:;]*)(.*)$/.exec(body) ?? [];
    const name = prefix + suffix;
    if (PASSED.has(name)) return this.pass(CSI + body);

    const numbers = digits
      .split(';', MAX_PARAMETERS)
      .map((part) => Math.min(parseInt(part) || 0, MAX_PARAMETER));
    const first = numbers[0] ?? 0;
    switch (name) {
      // xterm loops once per count for these. Past a screenful, more changes nothing.
      case 'L':
      case 'M':
      case 'S':
      case 'T':
        return this.pass(CSI + (first > this.emulator.rows ? this.emulator.rows + name : body));
      case 'I':
      case 'Z':
        return this.pass(CSI + (first > this.emulator.cols ? this.emulator.cols + name : body));
      case 'b': {
        const count = this.dropped ? 0 : allowedRepeats(this.current(), first || 1);
        return this.pass(count > 0 ? `${CSI}${count}b` : '');
      }
      case 'J':
      case '?J':
        return this.pass(CSI + (first === 1 && isInLastCell(this.current()) ? `${prefix}2J` : body));
      case 'u':
        this.pass(CSI + body);
        return this.repairPen();
      case '?h':
      case '?l': {
        const modes = numbers.filter((mode) => PRIVATE_MODES.has(mode));
        this.pass(modes.length > 0 ? `${CSI}?${modes.join(';')}${suffix}` : '');
        if (suffix === 'l' && (modes.includes(1048) || modes.includes(1049))) this.repairPen();
        return;
      }
      default:
        this.reply(answerCsi(this.current(), this.palette.theme, name, first));
        return this.pass('');
    }
  }

  dcs(body: string): void {
    this.reply(answerDcs(this.current(), body));
    this.pass('');
  }

  osc(body: string, terminator: string): void {
    const [head = '', digits] = /^(\d+)(?:;|$)/.exec(body) ?? [];
    const command = Number(digits);
    const payload = body.slice(head.length);
    const whole = OSC + body + terminator;
    switch (command) {
      case 0:
      case 1:
      case 2: {
        const title = truncate(payload, SCREEN_LIMITS.titleChars);
        if (command !== 1) this.signal({ kind: 'title', title: (this.title = title) });
        return this.forward(`${OSC}${command};${title}${terminator}`);
      }
      case 4:
      case 10:
      case 11:
      case 12:
        return this.forward(
          this.palette.setOrReport(command, payload, terminator, (data) => this.reply(data)),
        );
      case 104:
      case 110:
      case 111:
      case 112:
        return this.forward(this.palette.restore(command, payload, terminator));
      case 8:
        return this.pass(payload.length > SCREEN_LIMITS.linkChars ? `${OSC}8;;${terminator}` : whole);
      case 52:
        // The clipboard may be set, never read.
        return this.forward(payload.includes('?') ? '' : whole);
      case 9:
      case 777: {
        const signal = command === 9 ? readOsc9(payload) : readOsc777(payload);
        this.signal(signal);
        return this.forward(signal ? whole : '');
      }
      case 7501:
        if (payload.startsWith('?')) this.reply(`${OSC}7501;?${terminator}`);
        else this.signal(readStatus(payload));
        return this.pass('');
      default:
        return this.pass('');
    }
  }

  /** Sends output to viewers and the emulator. An empty string stands for a dropped sequence. */
  private pass(text: string): void {
    this.dropped = text === '';
    if (this.dropped) return;
    const limited = this.marks.limit(text);
    this.result.text += limited;
    this.unparsed += limited;
  }

  /** Sends a sequence that changes no cell to viewers only. */
  private forward(sequence: string): void {
    this.dropped = sequence === '';
    if (this.dropped) return;
    this.result.text += sequence;
    this.unparsed += this.marks.limit(SEPARATOR);
  }

  private current(): Emulator {
    this.emulator.parse(this.unparsed);
    this.unparsed = '';
    return this.emulator;
  }

  private repairPen(): void {
    const repair = penRepair(this.current());
    if (repair) this.pass(repair);
  }

  private reply(data: string): void {
    if (data) this.result.replies.push(data);
  }

  private signal(signal: Signal | undefined): void {
    if (signal) this.result.signals.push(signal);
  }
}
