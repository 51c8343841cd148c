// What `drover service` needs of systemd and of launchd.

export const MARK = 'Written by `drover service install`, which replaces it the next time.';

export interface Unit {
  argv: string[];
  env: Record<string, string>;
  /** For a service of the whole system. */
  account: string | undefined;
}

type Commands = string[][];

export interface Manager {
  file: string;
  text(unit: Unit): string;
  /** May fail, since there may be nothing to stop. */
  stop: Commands;
  /** Enables it, and starts or restarts it. */
  start: Commands;
  afterRemoval: Commands;
  /** Prints something that `runs` matches while the service is up. */
  ask: string[];
  runs: RegExp;
  /** The command that shows the server's output. */
  logs: string;
  advice?: string;
}
