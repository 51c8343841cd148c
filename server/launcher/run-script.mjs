// Runs a developer's npm script after installing what it needs. The script then finds the newer Node in node_modules/.bin.
import { spawnSync } from 'node:child_process';
import { installIfNeeded } from './install.mjs';
import { PACKAGE_DIR } from './ready.mjs';
import { fail } from './run.mjs';

const [script = '', ...args] = process.argv.slice(2);
await installIfNeeded({ dev: true }).catch(fail);
const { status } = spawnSync('npm', ['run', script, '--', ...args], { cwd: PACKAGE_DIR, stdio: 'inherit' });
process.exit(status ?? 1);
