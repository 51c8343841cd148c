// The server's own state and description.
import type { AddedAction } from '@/lib/contracts/extensions';
import type { Check } from '@/lib/contracts/system';
import type { Platform } from '../../platform';
import type { AreaHandlers } from '../../platform/actions';
import { checkDisk, checkGit } from '../../platform/checks';
import { VERSION } from '../../platform/config';
import { databaseUnavailable, explain } from '../../platform/errors';
import { PROTOCOL_VERSION } from '../../platform/host-client';
import { checkSandbox } from '../../platform/isolation/bubblewrap';
import { Monitor } from './monitor';
import { describeApi } from './openapi';

export type { Monitor };

export function createSystem(
  platform: Platform,
  reviveDatabase: () => Promise<void>,
  addedActions: () => AddedAction[],
): { handlers: AreaHandlers<'system'>; monitor: Monitor } {
  const { config, host } = platform;
  const monitor = new Monitor(platform, reviveDatabase);

  async function checkDatabase(): Promise<Check> {
    const { message, hint } = databaseUnavailable();
    if (!(await monitor.check())) return { name: 'Database', level: 'problem', message, hint };
    return {
      name: 'Database',
      level: 'ok',
      message: config.databaseUrl ? 'Outside Postgres' : 'Embedded Postgres',
    };
  }

  async function checkHost(): Promise<Check> {
    try {
      const { pid, protocol } = await host.request('hello', {});
      if (protocol >= PROTOCOL_VERSION)
        return { name: 'Host', level: 'ok', message: `Running as pid ${pid}` };
      const hint = 'When no session is at work, run `drover stop --all` and start Drover again.';
      return { name: 'Host', level: 'warning', message: `Pid ${pid} is from an older Drover`, hint };
    } catch (error) {
      const { message, hint } = explain(error);
      return { name: 'Host', level: 'problem', message, hint };
    }
  }

  const handlers: AreaHandlers<'system'> = {
    'system.health': () => ({ status: 'ok' }),
    'system.openapi': () => describeApi(addedActions()),
    'system.status': async () => ({
      version: VERSION,
      nodeName: config.nodeName,
      dataDir: config.paths.dir,
      roots: config.roots,
      checks: await Promise.all([
        checkDatabase(),
        checkHost(),
        checkDisk(config.paths.dir),
        checkGit(),
        checkSandbox(config.inheritedEnv.PATH),
      ]),
    }),
  };

  return { handlers, monitor };
}
