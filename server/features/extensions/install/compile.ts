// Compiles an extension's own files into one. Its dependencies are left for Node to load.
import { readFile } from 'node:fs/promises';
import { relative } from 'node:path';
import type { BuildFailure, Plugin } from 'esbuild';
import { DroverError, messageOf } from '@/lib/errors';
import { decodeText } from '../../../platform/files';
import { findEntry, type Manifest } from './manifest';

const REQUIRE =
  "import { createRequire as __require_of } from 'node:module'; const require = __require_of(import.meta.url);";

let underWay = 0;

/** esbuild reads UTF-8 only, and JSON only without a byte-order mark. */
function asPeopleSave(dir: string): Plugin {
  return {
    name: 'text',
    setup: (build) =>
      build.onLoad({ filter: /\.([cm]?[jt]sx?|json)$/ }, async ({ path }) => ({
        contents: decodeText(await readFile(path), relative(dir, path)),
        loader: 'default',
      })),
  };
}

function mistakeIn(error: unknown): DroverError {
  const problems = (error as Partial<BuildFailure>).errors
    ?.slice(0, 3)
    .map(({ location, text, detail }) =>
      location && !(detail instanceof DroverError)
        ? `${location.file}, line ${location.line}: ${text}`
        : text,
    );
  const message = `The extension does not compile. ${problems?.join('; ') ?? messageOf(error)}`;
  return new DroverError('invalid_config', message, 'Mend that, and try again.');
}

/** Types are dropped, not checked. */
export async function compile(dir: string, manifest: Manifest, outfile: string): Promise<void> {
  const entry = await findEntry(dir, manifest);
  const esbuild = await import('esbuild');
  underWay++;
  try {
    await esbuild.build({
      ...{ absWorkingDir: dir, entryPoints: [`./${entry}`], outfile, plugins: [asPeopleSave(dir)] },
      ...{ bundle: true, packages: 'external', format: 'esm', platform: 'node', target: 'node22' },
      ...{ sourcemap: 'inline', sourcesContent: false, banner: { js: REQUIRE }, logLevel: 'silent' },
    });
  } catch (error) {
    throw mistakeIn(error);
  } finally {
    // Or its helper process would stay for as long as the server.
    if (--underWay === 0) await esbuild.stop();
  }
}
