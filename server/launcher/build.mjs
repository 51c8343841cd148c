// Builds the server and the page, each only when its sources have changed.
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { compressAssets } from './compress.mjs';
import { doOnce } from './lock.mjs';
import { lazyBuiltins, precomputeData } from './plugins.mjs';
import { cacheDir, compileCacheDir, IS_CHECKOUT, PACKAGE_DIR } from './ready.mjs';
import { findPackage, run } from './run.mjs';

const SHARED_SOURCES = ['lib', 'package.json', 'package-lock.json', 'tsconfig.json'];
const SERVER_SOURCES = [...SHARED_SOURCES, 'server', 'db'];
const WEB_SOURCES = [...SHARED_SOURCES, 'app', 'public', 'next.config.mjs', 'postcss.config.mjs'];
const ALL_SOURCES = [...new Set([...SERVER_SOURCES, ...WEB_SOURCES])];

/**
 * @param {string} dir
 * @param {string[]} sources
 */
function fingerprint(dir, sources) {
  const hash = createHash('sha256').update(PACKAGE_DIR);
  /** @param {string} path */
  function add(path) {
    const stats = fs.statSync(join(dir, path), { throwIfNoEntry: false });
    if (!stats || /\.test\.tsx?$/.test(path)) return;
    if (stats.isFile()) hash.update(`${path}\0`).update(fs.readFileSync(join(dir, path)));
    else for (const name of fs.readdirSync(join(dir, path)).sort()) add(join(path, name));
  }
  sources.forEach(add);
  return hash.digest('hex').slice(0, 16);
}

/** @param {string} path */
function readIfThere(path) {
  return fs.existsSync(path) ? fs.readFileSync(path, 'utf8') : undefined;
}

/**
 * Runs `build` unless the stamp says it is done.
 * @param {string} stamp
 * @param {string} version
 * @param {() => void | Promise<void>} build
 */
function once(stamp, version, build) {
  const isDone = () => readIfThere(stamp) === version;
  return doOnce(`${stamp}.lock`, isDone, async () => {
    fs.rmSync(stamp, { force: true });
    await build();
    fs.writeFileSync(stamp, version);
  });
}

/**
 * The folder to build and run in. An installed package is copied to the user's cache: it may be read-only,
 * and Next.js compiles nothing under node_modules.
 * @returns {Promise<string>}
 */
export async function prepareAppDir() {
  if (IS_CHECKOUT) return PACKAGE_DIR;
  const version = fingerprint(PACKAGE_DIR, ALL_SOURCES);
  const appDir = join(cacheDir(), version);
  await once(join(appDir, 'copy.stamp'), version, () => {
    for (const source of ALL_SOURCES.filter((name) => fs.existsSync(join(PACKAGE_DIR, name)))) {
      fs.cpSync(join(PACKAGE_DIR, source), join(appDir, source), { recursive: true });
    }
    const { dependencies } = JSON.parse(fs.readFileSync(join(PACKAGE_DIR, 'package.json'), 'utf8'));
    for (const name of Object.keys(dependencies)) {
      const target = findPackage(name);
      if (!target) throw new Error(`The dependency ${name} is missing. Install Drover again.`);
      const link = join(appDir, 'node_modules', name);
      fs.mkdirSync(dirname(link), { recursive: true });
      fs.rmSync(link, { force: true });
      fs.symlinkSync(target, link);
    }
  });
  return appDir;
}

/**
 * @param {string} appDir
 * @returns {import('esbuild').BuildOptions}
 */
export function serverBuildOptions(appDir) {
  return {
    absWorkingDir: appDir,
    entryPoints: {
      drover: 'server/entry.ts',
      host: 'server/host/main.ts',
      extension: 'server/features/extensions/process/main.ts',
      'extension-watchdog': 'server/features/extensions/process/watchdog.ts',
      'pi-extension': 'server/host/chat/pi/extension.ts',
    },
    outdir: 'dist',
    outExtension: { '.js': '.mjs' },
    bundle: true,
    // Client commands then start without loading the server.
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'node22',
    external: ['next', 'node-pty', '@vscode/ripgrep', 'esbuild'],
    banner: {
      js: "import { createRequire as makeRequire } from 'node:module'; const require = makeRequire(import.meta.url);",
    },
    plugins: [precomputeData(appDir)],
    logLevel: 'warning',
  };
}

const CLIENT_LIST = 'client-sources.txt';

/**
 * The command line once more, without the server, as one CommonJS file: Node loads that much faster than many modules.
 * @param {string} appDir
 * @satisfies {(appDir: string) => import('esbuild').BuildOptions}
 */
const clientBuildOptions = (appDir) => ({
  absWorkingDir: appDir,
  entryPoints: ['server/entry.ts'],
  outfile: 'dist/client.cjs',
  bundle: true,
  minify: true,
  metafile: true,
  format: 'cjs',
  platform: 'node',
  target: 'node20',
  // All are imported late: the first by `attach`, and the rest by commands that run from the whole build.
  external: ['socket.io-client', './main', '../platform/instance', '../mcp/*', '@modelcontextprotocol/*'],
  define: { 'import.meta.url': 'importMetaUrl' },
  banner: { js: "'use strict'; const importMetaUrl = require('node:url').pathToFileURL(__filename).href;" },
  plugins: [precomputeData(appDir), lazyBuiltins],
  logLevel: 'warning',
});

/** All that the server's build depends on. */
export function serverInputs() {
  return [...SERVER_SOURCES, 'node_modules/.package-lock.json'].map((source) => join(PACKAGE_DIR, source));
}

/**
 * Tells which of those a client command depends on.  Looking at all the rest would slow each start.
 * @param {string} appDir
 */
export function isClientInput(appDir) {
  const imported = new Set(readIfThere(join(appDir, 'dist', CLIENT_LIST))?.split('\n'));
  return (/** @type {string} */ path) => {
    const source = relative(PACKAGE_DIR, path);
    return imported.has(source) || !/^(db|server(?!\/(cli|launcher)))\//.test(source);
  };
}

/** @param {string} appDir */
export function buildServer(appDir) {
  const dist = join(appDir, 'dist');
  return once(join(dist, 'server.stamp'), fingerprint(appDir, SERVER_SOURCES), async () => {
    for (const name of fs.readdirSync(dist)) if (name.endsWith('.mjs')) fs.rmSync(join(dist, name));
    fs.rmSync(compileCacheDir(appDir), { recursive: true, force: true });
    const esbuild = await import('esbuild');
    const [{ metafile }] = await Promise.all([
      esbuild.build(clientBuildOptions(appDir)),
      esbuild.build(serverBuildOptions(appDir)),
    ]);
    fs.writeFileSync(join(dist, CLIENT_LIST), Object.keys(metafile.inputs).join('\n'));
    await esbuild.stop();
  });
}

/** @param {string} appDir */
export function buildWeb(appDir) {
  const stamp = join(appDir, 'dist', 'web.stamp');
  if (!fs.existsSync(join(appDir, '.next', 'BUILD_ID'))) fs.rmSync(stamp, { force: true });
  const version = fingerprint(appDir, WEB_SOURCES);
  return once(stamp, version, async () => {
    console.error('Building the page. This happens once for each version, and takes a minute or two…');
    // Turbopack's output relies on symlinks that do not survive packing.
    run(process.execPath, [join(appDir, 'node_modules/next/dist/bin/next'), 'build', '--webpack'], {
      cwd: appDir,
      stdio: ['ignore', 'ignore', 2],
      env: {
        ...process.env,
        NODE_ENV: 'production',
        NEXT_TELEMETRY_DISABLED: '1',
        NEXT_PUBLIC_BUILD: version,
      },
    });
    await compressAssets(join(appDir, '.next', 'static'));
  });
}
