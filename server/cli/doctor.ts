// `drover doctor`: what works on this machine, and what to do about the rest.
import type { Command } from 'commander';
import type { Check } from '@/lib/contracts/system';
import { codeOf, DroverError, messageOf } from '@/lib/errors';
import { checkDisk, checkGit } from '../platform/checks';
import { VERSION } from '../platform/config';
import { checkSandbox } from '../platform/isolation/bubblewrap';
import { type Api, connect } from './connect';
import { findFlaws } from './mending';
import { nodeChecks } from './nodes';
import { clientCommand, pathsOf } from './options';
import { print, table } from './output';

async function agentChecks(api: Api): Promise<Check[]> {
  const { items, configProblem } = await api.call('agents.list', { refresh: true });
  const checks = items.map(({ name, installed, installHint }): Check =>
    installed
      ? { name, level: 'ok', message: 'Installed' }
      : { name, level: 'warning', message: 'Not installed', hint: installHint ?? undefined },
  );
  return configProblem
    ? [...checks, { name: 'Custom agents', level: 'problem', message: configProblem }]
    : checks;
}

/** A key may check its own server without seeing the others. */
async function machineChecks(api: Api): Promise<Check[]> {
  try {
    return nodeChecks((await api.call('nodes.list', {})).items);
  } catch (error) {
    if (codeOf(error) === 'forbidden' || codeOf(error) === 'not_found') return [];
    throw error;
  }
}

async function serverChecks(command: Command): Promise<Check[]> {
  try {
    const { api, url } = await connect(command);
    const { version, checks } = await api.call('system.status', {});
    return [
      { name: 'Server', level: 'ok', message: `Version ${version} at ${url}` },
      ...checks,
      ...(await machineChecks(api)),
      ...(await agentChecks(api)),
    ];
  } catch (error) {
    if (!(error instanceof DroverError)) throw error;
    const { code, message, hint } = error;
    const paths = pathsOf(command);
    const server: Check =
      code === 'database_unavailable'
        ? {
            name: 'Database',
            level: 'problem',
            message,
            hint: `See the server's output, and ${paths.postgres.log} for the embedded one.`,
          }
        : { name: 'Server', level: 'warning', message, hint };
    return [server, await checkDisk(paths.dir), await checkGit(), await checkSandbox()];
  }
}

async function folderChecks(command: Command): Promise<Check[]> {
  const { fix, server = 'local' } = command.opts<{ fix?: boolean; server?: string }>();
  const checks: Check[] = [];
  const name = 'Data folder';
  for (const flaw of server === 'local' ? await findFlaws(pathsOf(command)) : []) {
    try {
      if (fix) await flaw.mend();
      checks.push(
        fix
          ? { name: 'Mended', level: 'ok', message: flaw.done }
          : { name, level: 'warning', message: flaw.found, hint: '`drover doctor --fix` mends this.' },
      );
    } catch (error) {
      checks.push({
        name,
        level: 'problem',
        message: flaw.found,
        hint: `Mending it failed: ${messageOf(error)}`,
      });
    }
  }
  return fix && checks.length === 0 ? [{ name, level: 'ok', message: 'Nothing to mend' }] : checks;
}

export function addDoctorCommand(program: Command): void {
  clientCommand(program, 'doctor', 'check the server, the database, the disk, git and the agents')
    .option('--fix', 'mend what is safe to, in the data folder')
    .action(async (_, command: Command) => {
      const runtime = `${VERSION} on Node ${process.versions.node}, ${process.platform}-${process.arch}`;
      const checks: Check[] = [
        { name: 'Drover', level: 'ok', message: runtime },
        ...(await folderChecks(command)),
        ...(await serverChecks(command)),
      ];
      const rows = checks.flatMap(({ level, name, message, hint }) => [
        [level, name, message],
        ...(hint ? [['', '', `→ ${hint}`]] : []),
      ]);
      print(command, { checks }, table(rows));
      if (checks.some(({ level }) => level === 'problem')) process.exitCode = 1;
    });
}
