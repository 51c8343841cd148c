// Builds everything ahead of tests and benchmarks, so that none of them waits for it.
import { buildServer, buildWeb } from './build.mjs';
import { installIfNeeded } from './install.mjs';
import { fail, PACKAGE_DIR } from './run.mjs';

await installIfNeeded({ dev: true }).catch(fail);
await buildServer(PACKAGE_DIR).catch(fail);
await buildWeb(PACKAGE_DIR).catch(fail);
