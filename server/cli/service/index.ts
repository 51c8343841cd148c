// `drover service`: the server itself under systemd or launchd. A workspace's services are `drover services`.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Command } from 'commander';
import { codeOf, DroverError } from '@/lib/errors';
import { usage } from '../failures';
import { examples, oneOf, pathsOf } from '../options';
import { print } from '../output';
import { launchd } from './launchd';
import { type Manager, MARK, type Unit } from './manager';
import { systemd } from './systemd';
import { takeServeOptions } from './unit';

interface Options {
  manager: string;
  system?: boolean;
  runAs?: string;
  print?: boolean;
  start?: boolean;
  force?: boolean;
}

function managerOf(command: Command, account?: string): Manager {
  const { manager, system = false } = command.opts<Options>();
  return manager === 'launchd' ? launchd(system, account) : systemd(system);
}

function run([program = '', ...args]: string[]): { ok: boolean; said: string } {
  const { error, status, stdout, stderr } = spawnSync(program, args, { encoding: 'utf8' });
  return { ok: status === 0, said: error ? `${program} is not on the PATH.` : (stdout + stderr).trim() };
}

const isRunning = ({ ask, runs }: Manager): boolean => runs.test(run(ask).said);

function requireOurs({ file }: Manager, command: Command): void {
  if (command.opts<Options>().force || !existsSync(file) || readFileSync(file, 'utf8').includes(MARK)) return;
  throw new DroverError('conflict', `${file} was not written by Drover.`, 'Move it away, or add --force.');
}

function changing(file: string, change: () => void): void {
  try {
    change();
  } catch (error) {
    if (codeOf(error) !== 'EACCES') throw error;
    throw new DroverError('forbidden', `You may not change ${file}.`, 'With --system, run this with sudo.');
  }
}

function accountOf(command: Command): string | undefined {
  const { system, runAs = system ? process.env.SUDO_USER : undefined } = command.opts<Options>();
  if (!system && runAs) throw usage('--run-as is for a service of the whole system.', 'Add --system.');
  if (system && !/^\w[\w.-]*$/.test(runAs ?? ''))
    throw usage('A service of the whole system needs the name of an account.', 'Give it with --run-as.');
  return runAs;
}

async function install(command: Command, unit: Unit): Promise<void> {
  const options = command.opts<Options>();
  const manager = managerOf(command, unit.account);
  const { file } = manager;
  if (options.print) return void process.stdout.write(manager.text(unit));
  requireOurs(manager, command);
  // Only now, since the help of every command loads this file.
  const { isServed } = await import('../../platform/instance');
  if (options.start && !isRunning(manager) && (await isServed(pathsOf(command))))
    throw new DroverError(
      'conflict',
      'A server is already using the data folder.',
      'End it with `drover stop`, which leaves its sessions running, and run this again.',
    );
  changing(file, () => {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, manager.text(unit));
  });
  const steps = manager.start.map((words) => words.join(' ')).join(' && ');
  if (!options.start)
    return print(command, { file, started: false }, `Wrote ${file}. To start it:\n${steps}`);

  manager.stop.forEach(run);
  for (const words of manager.start) {
    const { ok, said } = run(words);
    if (!ok)
      throw new DroverError(
        'conflict',
        `Wrote ${file}, but could not start it: ${said}`,
        `To try again: ${steps}`,
      );
  }
  const lines = [
    `Wrote ${file}, and started it.`,
    `\`${manager.logs}\` shows its address and, at the first start, the link that sets the password.`,
    manager.advice,
  ];
  print(command, { file, started: true }, lines.filter(Boolean).join('\n'));
}

function uninstall(command: Command): void {
  const manager = managerOf(command);
  const { file } = manager;
  if (!existsSync(file)) return print(command, { file, removed: false }, `There is no ${file}.`);
  requireOurs(manager, command);
  const said = manager.stop.map((words) => run(words).said).join('\n');
  if (isRunning(manager))
    throw new DroverError(
      'conflict',
      `The service did not stop: ${said}`,
      'With --system, run this with sudo.',
    );
  changing(file, () => rmSync(file));
  manager.afterRemoval.forEach(run);
  print(
    command,
    { file, removed: true },
    `Removed ${file}. Sessions go on; \`drover stop --all\` ends them.`,
  );
}

function status(command: Command): void {
  const manager = managerOf(command);
  const { file } = manager;
  const installed = existsSync(file);
  const running = installed && isRunning(manager);
  const state = running ? 'running' : `not running. \`${manager.logs}\` may tell why`;
  const text = installed ? `Installed as ${file}, and ${state}.` : `Not installed: there is no ${file}.`;
  print(command, { file, installed, running }, text);
  if (!running) process.exitCode = 1;
}

export function addServiceManagerCommand(program: Command): void {
  const service = program
    .command('service')
    .description('run the server under systemd or launchd')
    .addHelpText('after', "\nA workspace's services are under `drover services`.");
  const verb = (name: string, description: string): Command =>
    service
      .command(name)
      .description(description)
      .option('--system', 'for the whole system, not only for you; needs sudo')
      .option(
        '--manager <name>',
        'systemd or launchd',
        oneOf(['systemd', 'launchd']),
        process.platform === 'darwin' ? 'launchd' : 'systemd',
      )
      .option('--json', 'print the outcome as JSON');

  const installing = verb('install', 'write the service and start it; takes the flags of `drover serve`')
    .option('--run-as <account>', 'with --system, whose server it is (default: who ran sudo)')
    .option('--print', 'only print the file')
    .option('--no-start', 'only write the file')
    .option('--force', 'replace a file that Drover did not write');
  const unitOf = takeServeOptions(installing);
  examples(installing, 'service install --lan', 'service install --system --run-as drover --print').action(
    () => install(installing, unitOf(accountOf(installing))),
  );
  verb('uninstall', 'stop the service and remove it; sessions and data stay')
    .option('--force', 'remove a file that Drover did not write')
    .action((_, command: Command) => uninstall(command));
  verb('status', 'tell whether the service runs; exits with 1 if not').action((_, command: Command) =>
    status(command),
  );
}
