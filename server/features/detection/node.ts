// The scripts of a package.json.
import { type Candidate, doubted, type Evidence, firstSighting, present, spellingDoubt } from './candidate';
import { runScript } from './node-manager';
import { type Package, partsOf, readPackage, targetOf } from './node-package';
import { readScript, USES_PORT } from './shell';
import { launchOf } from './tools';
import type { Tree } from './tree';

const MAIN_SCRIPTS = ['dev', 'start:dev', 'develop', 'serve', 'start'];
const RUNS_OTHERS =
  /^(?:turbo|nx|lerna|concurrently|conc|run-p|npm-run-all2?|mprocs|foreman|nf|docker(?:-| )compose|cd)(?: |$)|^(?:npm|pnpm|yarn|bun)\b.* (?:-[rwFC]|--(?:recursive|parallel|filter|workspaces?|prefix|cwd|dir)|workspaces?)(?:[ =]|$)/;
const BUILDS =
  /^(?:tsc|tsup|tsdown|rollup|rolldown|unbuild|microbundle|bunchee|babel|swc|tailwindcss|sass|postcss|jest|vitest|echo|rimraf|rm|(?:vite|bun|parcel) (?:build|watch)|(?:esbuild|webpack)(?!.*serve))(?: |$)/;
const SERVER_PACKAGE =
  /^(?:express|fastify|koa|hono|elysia|restify|@hapi\/hapi|@nestjs\/core|@adonisjs\/core|@apollo\/server)$/;
const READS_PORT =
  /\benv(?:\.PORT\b|\[['"]PORT['"]\])|\bget\w*(?:<\w+>)?\(['"]PORT['"]|\bPORT\b[^\n]{0,80}\} = process\.env/;
/** These run as plain `vite`, and have no index.html at the top. */
const ON_VITE = new Map([
  ['@sveltejs/kit', 'SvelteKit'],
  ['@react-router/dev', 'React Router'],
  ['@remix-run/dev', 'Remix'],
  ['@tanstack/react-start', 'TanStack Start'],
  ['@builder.io/qwik-city', 'Qwik'],
  ['@solidjs/start', 'SolidStart'],
]);

export async function detectNode(tree: Tree, dir: string): Promise<Candidate[]> {
  const pack = await readPackage(tree, dir);
  if (!pack) return [];
  const found: Candidate[] = [];
  for (const name of MAIN_SCRIPTS) {
    const parts = partsOf(pack, name);
    found.push(
      ...(parts ? await fromParts(tree, pack, name, parts) : present(await fromScript(tree, pack, name))),
    );
    if (found.length) break;
  }
  const storybook = await fromScript(tree, pack, 'storybook');
  if (storybook?.kind === 'Storybook' && found.every(({ kind }) => kind !== 'Storybook'))
    found.push({ ...storybook, label: 'storybook' });
  const doubt = await spellingDoubt(tree, pack.file, 'package.json');
  return found.map((candidate) => doubted(candidate, doubt));
}

const scriptEvidence = ({ file, scripts }: Package, name: string): Evidence => ({
  file,
  text: `"${name}": ${JSON.stringify(scripts.get(name))}`,
});

/** Each part is a service, so that each has a port of its own. The first known dev server is the folder's app. */
async function fromParts(tree: Tree, pack: Package, whole: string, parts: string[]): Promise<Candidate[]> {
  const found: Candidate[] = [];
  for (const part of parts) {
    const watcher: Candidate = {
      kind: 'Node',
      dir: pack.dir,
      definition: { command: runScript(pack.manager, part), port: false },
      evidence: [scriptEvidence(pack, part)],
    };
    const one = (await fromScript(tree, pack, part)) ?? watcher;
    const isApp = one.kind !== 'Node' && !one.doubt && found.every(({ label }) => label);
    const label = isApp ? undefined : part.replace(/^(?:dev|start|watch)[:-](?=.)|[:-](?:dev|watch)$/, '');
    found.push({ ...one, label, evidence: [...one.evidence, scriptEvidence(pack, whole)] });
  }
  // Watchers alone build a library.
  return found.some(({ definition }) => definition.port !== false) ? found : [];
}

/** Nothing for a script that only builds. */
async function fromScript(tree: Tree, pack: Package, wanted: string): Promise<Candidate | undefined> {
  const name = targetOf(pack, wanted);
  const line = pack.scripts.get(name);
  if (!line) return undefined;

  const { commands, parallel } = readScript(line);
  const { tool, flags, doubt } = launchOf(line);
  const plain: Candidate = {
    kind: 'Node',
    dir: pack.dir,
    definition: { command: runScript(pack.manager, name) },
    evidence: present(scriptEvidence(pack, name), pack.manager.evidence),
  };
  if (parallel || (!tool && commands.some((command) => RUNS_OTHERS.test(command))))
    return {
      ...plain,
      runsOthers: true,
      doubt: 'The script starts other programs, and cannot give each a port of its own.',
    };
  if (!tool && commands.every((command) => BUILDS.test(command))) return undefined;
  if (!tool) return asServer(tree, pack, line, doubted(plain, doubt));

  const framework = tool.kind === 'Vite' ? pack.dependencies.find((one) => ON_VITE.has(one)) : undefined;
  return {
    ...plain,
    kind: ON_VITE.get(framework ?? '') ?? tool.kind,
    definition: { command: runScript(pack.manager, name, flags), ...(tool.env && { env: { ...tool.env } }) },
    evidence: [
      ...plain.evidence,
      ...(framework ? [{ file: pack.file, text: `Depends on ${framework}` }] : []),
    ],
    doubt:
      tool.doubt ??
      doubt ??
      packageDoubt(pack) ??
      (tool.kind === 'Vite' && !framework ? await pageDoubt(tree, pack, line) : undefined),
  };
}

function packageDoubt({ data, dependencies }: Package): string | undefined {
  if (dependencies.includes('electron')) return 'It depends on Electron, and may open a window.';
  if ((data.exports ?? data.module) && (data.peerDependencies ?? data.files))
    return 'This package is a library, so the script may only show a demo.';
  return undefined;
}

async function pageDoubt(tree: Tree, { dir }: Package, line: string): Promise<string | undefined> {
  if (await tree.find(dir, 'index.html')) return undefined;
  const config = await tree.find(dir, ...['ts', 'js', 'mts', 'mjs'].map((ending) => `vite.config.${ending}`));
  const hasOtherRoot =
    /\broot\s*:/.test(await tree.skim(config)) || /\bvite (?:dev |serve )?(?!dev\b|serve\b)[\w.]/.test(line);
  return hasOtherRoot
    ? undefined
    : 'There is no index.html, so Vite may only serve assets for another server.';
}

/** A script that starts no known tool is certain only if its code reads PORT. */
async function asServer(
  tree: Tree,
  pack: Package,
  line: string,
  plain: Candidate,
): Promise<Candidate | undefined> {
  const server = pack.dependencies.find((one) => SERVER_PACKAGE.test(one));
  const readsPort = await firstSighting(tree, await entryFiles(tree, pack, line), READS_PORT);
  const signs: Evidence[] = present(
    server ? { file: pack.file, text: `Depends on ${server}` } : undefined,
    readsPort,
  );
  const candidate = { ...plain, evidence: [...plain.evidence, ...signs] };
  if (readsPort || USES_PORT.test(line)) return doubted(candidate, packageDoubt(pack));
  if (server) return doubted(candidate, 'No sign was found that it reads PORT.');
  const isLibrary = pack.dir !== '.' && (pack.data.exports ?? pack.data.types ?? pack.data.bin);
  return isLibrary ? undefined : doubted(candidate, 'No sign was found that the script starts a server.');
}

async function entryFiles(tree: Tree, { dir, data }: Package, line: string): Promise<string[]> {
  const named = line.split(/[\s"']+/).filter((word) => /\.[cm]?[jt]sx?$|\bbin\/www$/.test(word));
  const usual = ['src/', '', 'server/'].flatMap((folder) =>
    ['main', 'index', 'server', 'app', 'config', 'env'].flatMap((name) => [
      `${folder}${name}.ts`,
      `${folder}${name}.js`,
    ]),
  );
  const files: (string | undefined)[] = [];
  for (const path of [...named.slice(0, 5), ...(typeof data.main === 'string' ? [data.main] : []), ...usual])
    files.push(await tree.find(dir, path));
  return [...new Set(present(...files))];
}
