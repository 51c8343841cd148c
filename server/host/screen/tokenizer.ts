// Splits a program's bytes into text and whole sequences, exactly where xterm's parser would.
import { BEL, ST } from './ansi';
import { SCREEN_LIMITS } from './limits';
import { Utf8Joiner } from './utf8';

export interface TokenSink {
  /** Characters, mixed with the common controls and sequences that never need a second look. */
  text(text: string): void;
  control(character: string): void;
  /** Each `body` is what follows the introducer, without embedded controls. */
  escape(body: string): void;
  csi(body: string): void;
  osc(body: string, terminator: string): void;
  dcs(body: string): void;
}

/** `unused` is SOS, PM and APC, which xterm reads and ignores. */
type State = 'ground' | 'escape' | 'csi' | 'dcs-head' | 'dcs' | 'osc' | 'unused';
/** How far the head of a CSI or DCS has come. */
type Phase = 'start' | 'parameters' | 'intermediates' | 'malformed';

/**
 * Plain output. Colours, cursor moves and line erasures are most of all sequences, and stay in it.
 * Their count is bounded since each takes room on the matcher's stack.
 */
const TEXT =
  /[^\x05\x07\x1b\x7f-\x9f\ufeff]*(?:\x1b\[[0-9:;]{0,64}[mA-HK][^\x05\x07\x1b\x7f-\x9f\ufeff]*){0,1000}/y;
const PAYLOAD = /[^\x00-\x1f\x7f-\x9f\ufeff]*/y;

/** By the character after ESC. The one-character C1 forms are 0x40 higher. */
const INTRODUCERS: Record<string, State | undefined> = {
  '[': 'csi',
  ']': 'osc',
  P: 'dcs-head',
  X: 'unused',
  '^': 'unused',
  _: 'unused',
};
const introducedByC1 = (code: number): State | undefined =>
  code >= 0x80 && code <= 0x9f ? INTRODUCERS[String.fromCharCode(code - 0x40)] : undefined;

function nextPhase(phase: Phase, code: number): Phase {
  if (phase === 'malformed') return phase;
  if (code < 0x30) return 'intermediates';
  if (phase === 'intermediates') return 'malformed';
  return code < 0x3c || phase === 'start' ? 'parameters' : 'malformed';
}

/** An introducer always starts afresh, so an unfinished sequence begins at the last one. */
function lastIntroducer(bytes: Buffer): number {
  let at = bytes.length - 1;
  while (at > 0 && bytes[at] !== 0x1b && !(bytes[at] === 0xc2 && introducedByC1(bytes[at + 1] ?? 0))) at--;
  return at;
}

function endOf(pattern: RegExp, text: string, from: number): number {
  pattern.lastIndex = from;
  return pattern.test(text) ? pattern.lastIndex : from;
}

export class Tokenizer {
  private readonly utf8 = new Utf8Joiner();
  private state: State = 'ground';
  private phase: Phase = 'start';
  private body = '';
  /** Controls inside a sequence, which take effect before it. */
  private controls = '';
  private length = 0;
  private sequenceBytes = 0;
  private startedInChunk = false;

  constructor(private readonly sink: TokenSink) {}

  get heldBytes(): number {
    return this.sequenceBytes + this.utf8.heldBytes;
  }

  write(chunk: Buffer): void {
    const bytes = this.utf8.push(chunk);
    const text = bytes.toString();
    this.startedInChunk = false;
    for (let at = 0; at < text.length;) {
      at = this.takeRun(text, at);
      if (at === text.length) break;
      const code = text.codePointAt(at)!;
      at += code > 0xffff ? 2 : 1;
      this.take(code);
    }
    if (this.state === 'ground') this.sequenceBytes = 0;
    else if (this.startedInChunk) this.sequenceBytes = bytes.length - lastIntroducer(bytes);
    else this.sequenceBytes += bytes.length;
  }

  /** Drops an unfinished character or sequence. */
  end(): void {
    this.enter('ground');
    this.utf8.drop();
    this.sequenceBytes = 0;
  }

  /** Takes the characters from `from` on that cannot change the state, and returns where they end. */
  private takeRun(text: string, from: number): number {
    if (this.state === 'ground') {
      const end = endOf(TEXT, text, from);
      if (end > from) this.sink.text(text.slice(from, end));
      return end;
    }
    if (this.state !== 'osc' && this.state !== 'dcs') return from;
    const end = endOf(PAYLOAD, text, from);
    this.append(text.slice(from, end));
    return end;
  }

  private take(code: number): void {
    // xterm drops a byte order mark before it parses.
    if (code === 0xfeff) return;
    if (code === 0x7f) return this.state === 'osc' ? this.append('\x7f') : undefined;
    if (code === 0x1b || code === 0x9c) {
      // A string is complete at the ESC; the backslash after it then makes a sequence that does nothing.
      this.finishString(ST);
      return this.enter(code === 0x1b ? 'escape' : 'ground');
    }
    if (code === 0x18 || code === 0x1a || (code >= 0x80 && code <= 0x9f)) {
      const introduced = introducedByC1(code);
      this.enter(introduced ?? 'ground');
      if (!introduced) this.sink.control(String.fromCharCode(code));
      return;
    }
    if (code < 0x20) return this.takeControl(String.fromCharCode(code));
    if (code < 0x7f) return this.takeAscii(code);
    // Other characters end a sequence and are lost with it, unless it is being skipped anyway.
    if (this.phase !== 'malformed') this.enter('ground');
  }

  private takeControl(character: string): void {
    if (this.state === 'ground') this.sink.control(character);
    else if (this.state === 'dcs') this.append(character);
    else if (this.state === 'escape' || this.state === 'csi') {
      if (this.fits(1)) this.controls += character;
    } else if (this.state === 'osc' && character === BEL) {
      this.finishString(BEL);
      this.enter('ground');
    }
  }

  private takeAscii(code: number): void {
    const character = String.fromCharCode(code);
    if (this.state === 'escape') {
      const introduced = this.phase === 'start' && INTRODUCERS[character];
      if (introduced) {
        this.state = introduced;
        return;
      }
      this.phase = 'intermediates';
      this.append(character);
      if (code >= 0x30) this.finish('escape');
    } else if (this.state === 'csi' || this.state === 'dcs-head') {
      this.append(character);
      if (code < 0x40) this.phase = nextPhase(this.phase, code);
      else if (this.state === 'csi') this.finish('csi');
      else if (this.phase !== 'malformed') this.state = 'dcs';
    }
  }

  private finish(kind: 'escape' | 'csi'): void {
    const { body } = this;
    const usable = this.phase !== 'malformed' && this.fits(0);
    this.enter('ground');
    if (usable) this.sink[kind](body);
  }

  private finishString(terminator: string): void {
    this.releaseControls();
    if (!this.fits(0)) return;
    if (this.state === 'osc') this.sink.osc(this.body, terminator);
    else if (this.state === 'dcs') this.sink.dcs(this.body);
  }

  private append(text: string): void {
    this.body = this.fits(text.length) ? this.body + text : '';
  }

  private fits(more: number): boolean {
    this.length += more;
    return this.length <= SCREEN_LIMITS.sequenceChars;
  }

  private releaseControls(): void {
    for (const control of this.controls) this.sink.control(control);
    this.controls = '';
  }

  private enter(state: State): void {
    this.releaseControls();
    this.state = state;
    this.phase = 'start';
    this.body = '';
    this.length = 0;
    this.startedInChunk = true;
  }
}
