// `drover doctor`: what works on this machine, and what to do about the rest.
import type { Command } from 'commander';
import type { Check } from '@/lib/contracts/system';
import { DroverError } from '@/lib/errors';
import { checkDisk, checkGit } from '../platform/checks';
import { VERSION } from '../platform/config';
import { type Api, connect } from './connect';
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

async function serverChecks(command: Command): Promise<Check[]> {
  try {
    const { api, url } = await connect(command);
    const { version, checks } = await api.call('system.status', {});
    return [
      { name: 'Server', level: 'ok', message: `Version ${version} at ${url}` },
      ...checks,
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
    return [server, await checkDisk(paths.dir), await checkGit()];
  }
}

export function addDoctorCommand(program: Command): void {
  clientCommand(program, 'doctor', 'check the server, the database, the disk, git and the agents').action(
    async (_, command: Command) => {
      const runtime = `${VERSION} on Node ${process.versions.node}, ${process.platform}-${process.arch}`;
      const checks: Check[] = [
        { name: 'Drover', level: 'ok', message: runtime },
        ...(await serverChecks(command)),
      ];
      const rows = checks.flatMap(({ level, name, message, hint }) => [
        [level, name, message],
        ...(hint ? [['', '', `→ ${hint}`]] : []),
      ]);
      print(command, { checks }, table(rows));
      if (checks.some(({ level }) => level === 'problem')) process.exitCode = 1;
    },
  );
}
