// Decides whether a program is working, waiting or idle. Its own word counts first (OSC 7501, then its title),
// then notifications, then a question on its screen, then quiet time.
import type { Activity } from '@/lib/contracts/terminal';
import type { ProgramHints } from './protocol';
import type { Signal } from './screen';

/** Longer than the pauses of a spinner or a build, short enough to feel live. */
export const QUIET_MS = 2000;
/** Output this soon after a key or a resize is the echo or the redraw, not work. */
const ECHO_MS = 200;
/** A bell this soon after a key is a complaint about the key, such as a failed completion. */
const BELL_AFTER_KEY_MS = 1000;

/** A line prompt, with the cursor after it. */
const PROMPT = /(\by(es)?\/no?\b|\(y\)es\/\(n\)o|\bpass(word|phrase)\b.*:$)/i;
/** The key hints of an agent's own dialog. */
const DIALOG =
  /\b(enter to (confirm|continue|select)|use enter to|enter (continue|confirm|select|resume))\b/i;
const DIALOG_ROWS = 40;
/** The chosen line of a numbered menu in a box. */
const MENU_CHOICE = /^\s*│\s*[●❯›] \d\. /;
const MENU_ROWS = 12;

export interface Reading {
  activity: Activity;
  message: string | null;
}

export interface Observed {
  lastLines(count: number): string[];
  foreground(): string | undefined;
}

function withoutFrame(line: string): string {
  return line.replace(/^[\s│]+|[\s│]+$/g, '');
}

function questionIn(lines: string[]): string {
  return lines.findLast((line) => /\w\?/.test(line))?.replace(/(?<=\w\?).*/, '') ?? 'A dialog is open';
}

export class ActivityTracker {
  reading: Reading = { activity: 'working', message: null };
  /** It has reported, or gone quiet, at least once. */
  settled = false;
  /** Grows whenever it reports anything but being idle. */
  busyReports = 0;
  /** It has had input, or has only just started, and has not had the time to get to work. */
  mayYetReact = false;

  private report: (Reading & { source: 'status' | 'title'; by: string | undefined }) | undefined;
  private hasWorked = false;
  private call: { message: string | null; atMs: number } | undefined;
  private question: string | undefined;
  private inProgress = false;
  private printing = true;
  private inputAtMs = -Infinity;
  private readonly quiet = setTimeout(() => this.wentQuiet(), QUIET_MS);
  private readonly reaction = setTimeout(() => this.expectReaction(false), QUIET_MS);

  constructor(
    private readonly hints: ProgramHints,
    private readonly observed: Observed,
    private readonly onChange: (reading: Reading) => void,
    private readonly onReaction: () => void = () => undefined,
  ) {}

  /** It has said that it is ready. A title alone is not enough: Gemini sets it before it draws its dialogs. */
  get reported(): boolean {
    return this.report !== undefined && (this.report.source === 'status' || this.hasWorked || !this.printing);
  }

  output(): void {
    this.quiet.refresh();
    const now = performance.now();
    if (now - this.inputAtMs < ECHO_MS) return;
    // It called, and then went on by itself.
    if (this.call && now - this.call.atMs > QUIET_MS && this.printing) this.call = undefined;
    this.printing = true;
    this.decide();
  }

  expectRedraw(): void {
    this.inputAtMs = performance.now();
  }

  input(): void {
    this.inputAtMs = performance.now();
    // An answer sets it to work. A moment of `idle` here would let a queued prompt in.
    if (this.question) this.printing = true;
    this.call = this.question = undefined;
    this.quiet.refresh();
    this.expectReaction(true);
    this.decide();
  }

  signal(signal: Signal): void {
    switch (signal.kind) {
      case 'status':
        if (signal.state === 'clear') this.report = undefined;
        else if (signal.state === 'blocked') this.reportAs('status', 'waiting', signal.message);
        else if (signal.state === 'working') this.reportAs('status', 'working', null);
        else this.reportAs('status', 'idle', signal.state === 'error' ? signal.message : null);
        break;
      case 'title': {
        const activity = this.report?.source === 'status' ? undefined : this.activityInTitle(signal.title);
        if (activity) this.reportAs('title', activity, null);
        else if (this.report?.source === 'title' && !signal.title) this.forgetReport();
        break;
      }
      case 'notification':
        this.call = { message: signal.message, atMs: performance.now() };
        break;
      case 'bell':
        if (performance.now() - this.inputAtMs > BELL_AFTER_KEY_MS) {
          this.call ??= { message: null, atMs: performance.now() };
        }
        break;
      case 'progress':
        this.inProgress = signal.active;
        break;
    }
    this.decide();
  }

  /** Looks at the screen now, without waiting for quiet. */
  lookForQuestion(): void {
    // Once an agent is at work, its reports cover its dialogs, and its answers may quote anything.
    this.question =
      this.menuOnScreen() ?? (this.report && this.hasWorked ? undefined : this.questionOnScreen());
    this.decide();
  }

  /** For when a pasted prompt is on the screen, whose own words may look like a question. */
  lookForMenu(): void {
    this.question ??= this.menuOnScreen();
    this.decide();
  }

  dispose(): void {
    clearTimeout(this.quiet);
    clearTimeout(this.reaction);
  }

  private expectReaction(expected: boolean): void {
    if (expected) this.reaction.refresh();
    if (expected === this.mayYetReact) return;
    this.mayYetReact = expected;
    this.onReaction();
  }

  private reportAs(source: 'status' | 'title', activity: Activity, message: string | null): void {
    const isFirst = !this.report && !this.hasWorked;
    this.report = { source, activity, message, by: this.observed.foreground() };
    // An agent also says that it is idle for a moment before it takes up its first prompt.
    if (activity === 'idle' && isFirst) this.expectReaction(true);
    else if (this.reading.activity === 'working' && this.hasWorked && activity !== 'working')
      this.mayYetReact = false;
    this.hasWorked ||= activity === 'working';
    if (activity !== 'idle') this.busyReports++;
    this.settled = true;
    this.call = this.question = undefined;
  }

  private forgetReport(): void {
    this.report = undefined;
    this.hasWorked = this.inProgress = false;
  }

  private activityInTitle(title: string): Activity | undefined {
    return (['waiting', 'working', 'idle'] as const).find((activity) =>
      this.hints.titles?.[activity]?.some((text) => title.includes(text)),
    );
  }

  private wentQuiet(): void {
    // An agent that has yet to show anything is still loading, and would lose a prompt.
    if (this.hints.isAgent && !this.settled && this.observed.lastLines(1).length === 0) return;
    this.printing = false;
    this.settled = true;
    // An agent that was run from a shell has gone, and its last word with it.
    if (this.report && !this.hints.isAgent && this.report.by !== this.observed.foreground()) {
      this.forgetReport();
    }
    this.lookForQuestion();
  }

  private questionOnScreen(): string | undefined {
    const lines = this.observed.lastLines(DIALOG_ROWS).map(withoutFrame);
    const last = lines.at(-1) ?? '';
    if (PROMPT.test(last) && /[?:\])]$/.test(last)) return last;
    if (!this.hints.isAgent || !lines.some((line) => DIALOG.test(line))) return undefined;
    return questionIn(lines);
  }

  /** A menu where the agent's input should be. Gemini shows one while it answers a prompt and says "Ready". */
  private menuOnScreen(): string | undefined {
    if (!this.hints.isAgent) return undefined;
    const lines = this.observed.lastLines(MENU_ROWS);
    const box = lines.slice(lines.findLastIndex((line) => !/^\s*│/.test(line)) + 1);
    return box.some((line) => MENU_CHOICE.test(line)) ? questionIn(box.map(withoutFrame)) : undefined;
  }

  private decide(): void {
    const next = this.read();
    if (next.activity === this.reading.activity && next.message === this.reading.message) return;
    this.reading = { activity: next.activity, message: next.message };
    this.onChange(this.reading);
  }

  private read(): Reading {
    if (this.question) return { activity: 'waiting', message: this.question };
    if (this.report) return this.report;
    if (this.call) return { activity: 'waiting', message: this.call.message };
    return { activity: this.printing || this.inProgress ? 'working' : 'idle', message: null };
  }
}
