// Flags that several commands share, and reading their values.
import { type Command, InvalidArgumentError, Option } from 'commander';
import { type DataPaths, dataPaths } from '../platform/config';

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
    if (/^\d+$/.test(text.trim()) && Number(text) >= min && Number(text) <= max) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from ${min} to ${max}.`);
  };
}

export function repeated(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

/** A command that talks to a running server. */
export function clientCommand(program: Command, usage: string, description: string): Command {
  return program
    .command(usage)
    .description(description)
    .addOption(dataDirOption())
    .option('--json', "print the API's answer");
}
