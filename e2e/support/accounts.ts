// Whether a test can run something as another OS account.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { CHECKOUT } from './drover';

/** Why not, or false if it can. */
export function obstacleToAccounts() {
  if (process.platform !== 'linux' || process.getuid?.() !== 0)
    return 'only root on Linux can switch accounts';
  const asNobody = ['--reuid=65534', '--regid=65534', '--clear-groups'];
  const looks = ['test', '-r', join(CHECKOUT, 'package.json'), '-a', '-x', process.execPath];
  return (
    spawnSync('setpriv', [...asNobody, ...looks]).status !== 0 &&
    'other accounts cannot read this checkout, or Node'
  );
}
