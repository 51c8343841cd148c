// The slow way to start: compares contents, and installs and builds what is missing.
import { buildServer, buildWeb, isClientInput, prepareAppDir, serverInputs } from './build.mjs';
import { serverFlags } from './heap.mjs';
import { installIfNeeded } from './install.mjs';
import { marksOf, noteReady } from './ready.mjs';
import { fail, handOverIfNodeIsOld } from './run.mjs';

/**
 * Gives the folder of the build.
 * @param {{ web: boolean }} needs
 */
export async function prepare({ web }) {
  try {
    await installIfNeeded({ dev: false });
    await handOverIfNodeIsOld(web ? serverFlags() : []);
    const marks = marksOf(serverInputs());
    const appDir = await prepareAppDir();
    await buildServer(appDir);
    const matters = isClientInput(appDir);
    noteReady(
      appDir,
      marks.filter(([path]) => matters(path)),
    );
    if (web) await buildWeb(appDir);
    return appDir;
  } catch (error) {
    return fail(error);
  }
}
