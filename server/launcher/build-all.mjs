// Builds everything ahead of tests and benchmarks, so that none of them waits for it.
import { buildServer, buildWeb } from './build.mjs';
import { installIfNeeded } from './install.mjs';
import { PACKAGE_DIR } from './ready.mjs';
import { fail } from './run.mjs';

await installIfNeeded({ dev: true }).catch(fail);
await buildServer(PACKAGE_DIR).catch(fail);
await buildWeb(PACKAGE_DIR).catch(fail);
