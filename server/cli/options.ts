// Flags that several commands share, and reading their values.
import { type Command, Help, InvalidArgumentError, Option } from 'commander';
import { type DataPaths, dataPaths } from '../platform/config';

export const COMMON = 'Common options:';

/** As commander does it, but a command's own flags come first. */
const groupItems: Help['groupItems'] = (all, visible, groupOf) => {
  const groups = [...new Help().groupItems(all, visible, groupOf)];
  return new Map(groups.sort(([a], [b]) => Number(a === COMMON) - Number(b === COMMON)));
};

/** A flag that can also be set by its DROVER_* variable. */
export function setting(flags: string, description: string): Option {
  const option = new Option(flags, description);
  return option.env(`DROVER_${option.name().toUpperCase().replaceAll('-', '_')}`);
}

export function dataDirOption(): Option {
  return setting('--data-dir <dir>', 'the data folder').default('~/.drover');
}

export function pathsOf(command: Command): DataPaths {
  return dataPaths(command.opts<{ dataDir: string }>().dataDir);
}

export function wholeNumber(min: number, max: number): (text: string) => number {
  return (text) => {
    if (/^-?\d+$/.test(text.trim()) && Number(text) >= min && Number(text) <= max) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from ${min} to ${max}.`);
  };
}

/** In any letter case. */
export function oneOf(choices: readonly string[]): (text: string) => string {
  return (text) => {
    const choice = text.trim().toLowerCase();
    if (choices.includes(choice)) return choice;
    throw new InvalidArgumentError(`Give one of ${choices.join(', ')}.`);
  };
}

export function repeated(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

/** Commander would keep only the last. */
export function once(value: string, earlier: string | undefined): string {
  if (earlier === undefined) return value;
  throw new InvalidArgumentError('Give this flag only once. If it takes a list, use commas.');
}

/** The value of `--meta KEY=VALUE`, added to the earlier ones. */
export function pairs(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const at = text.indexOf('=');
  if (at < 1) throw new InvalidArgumentError('Write it as KEY=VALUE.');
  return { ...earlier, [text.slice(0, at)]: text.slice(at + 1) };
}

const UNIT_SECONDS: Record<string, number> = { ms: 0.001, s: 1, m: 60, h: 3600, d: 86_400 };

/** In seconds. */
export function duration(text: string): number {
  const [, amount, unit = 's'] =
    /^(\d{1,9}(?:\.\d+)?|\.\d+) ?(ms|[smhd])?$/.exec(text.trim().toLowerCase()) ?? [];
  if (!amount) throw new InvalidArgumentError('Give seconds, or a time such as 500ms, 30s, 5m or 2h.');
  return Number(amount) * (UNIT_SECONDS[unit] ?? 1);
}

export function projectOption(description = "this project, not the current folder's"): Option {
  return new Option('--project <project>', description);
}

export function examples(command: Command, ...lines: string[]): Command {
  return command.addHelpText('after', ['\nExamples:', ...lines.map((line) => `  drover ${line}`)].join('\n'));
}

/** The flags that say which server is meant. */
export function serverOptions(command: Command): Command {
  return command
    .addOption(setting('--server <server>', 'a server saved by `drover login`, or local').helpGroup(COMMON))
    .addOption(dataDirOption().helpGroup(COMMON));
}

/** A command that talks to a running server. */
export function clientCommand(program: Command, usage: string, description: string): Command {
  const command = program.command(usage).description(description).configureHelp({ groupItems });
  command.addOption(new Option('--json', "print the API's answer").helpGroup(COMMON));
  return serverOptions(command);
}
