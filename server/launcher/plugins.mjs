// What esbuild does so that the command line starts fast.
import { join } from 'node:path';

/**
 * Runs each `*.data.ts` while building, and bundles its exports as JSON in place of all that it imports.
 * @param {string} appDir
 * @returns {import('esbuild').Plugin}
 */
export function precomputeData(appDir) {
  return {
    name: 'precompute-data',
    setup(build) {
      build.onLoad({ filter: /server\/cli\/.*\.data\.ts$/ }, async ({ path }) => {
        const { outputFiles, metafile } = await build.esbuild.build({
          ...{ absWorkingDir: appDir, entryPoints: [path], bundle: true, format: 'esm' },
          ...{ write: false, metafile: true },
        });
        const code = Buffer.from(outputFiles[0]?.contents ?? []).toString('base64');
        const exported = Object.entries(await import(`data:text/javascript;base64,${code}`));
        const literal = (/** @type {unknown} */ value) => JSON.stringify(JSON.stringify(value));
        return {
          contents: exported
            .map(([name, value]) => `export const ${name} = JSON.parse(${literal(value)});`)
            .join('\n'),
          watchFiles: Object.keys(metafile.inputs).map((input) => join(appDir, input)),
        };
      });
    },
  };
}

/**
 * Loads Node's heavier modules at their first use, which in most commands never comes.
 * @type {import('esbuild').Plugin}
 */
export const lazyBuiltins = {
  name: 'lazy-builtins',
  setup(build) {
    build.onResolve({ filter: /^node:(child_process|crypto)$/ }, ({ path, namespace }) =>
      namespace === 'lazy' ? { path, external: true } : { path, namespace: 'lazy' },
    );
    // As a prototype, since esbuild copies a module's own properties and keeps its prototype.
    build.onLoad({ filter: /./, namespace: 'lazy' }, ({ path }) => ({
      contents: `module.exports = Object.create(new Proxy({}, {
        get: (_, key) => (key === '__esModule' ? false : require('${path}')[key]),
      }));`,
    }));
  },
};
