// The programs of a Cargo package.
import { basename, dirname } from 'node:path';
import { type Candidate, firstSighting, present, spellingDoubt, withOneApp } from './candidate';
import { listOf, readTomlTable, type Table, tableOf } from './formats';
import { quote } from './shell';
import type { Tree } from './tree';

const PROGRAMS = 20;
const SERVER_CRATE = /^(?:rocket|axum|actix-web|warp|poem|salvo|tide|ntex|tiny_http|rouille)$/;
const SERVES =
  /\bTcpListener::bind\b|\bHttpServer::new\b|\b(?:axum|warp)::serve\b|\bServer::(?:bind|http|new)\b/;
const ROCKET = /\brocket::build\(|#\[(?:rocket::)?launch\]/;
const READS_PORT = /\bvar(?:_os)?\("PORT"\)|\benv *= *"PORT"/;
/** The first start compiles every dependency. */
const READY = { timeoutSeconds: 900 };

export async function detectCargo(tree: Tree, dir: string): Promise<Candidate[]> {
  const file = await tree.find(dir, 'Cargo.toml');
  const manifest = file && (await readTomlTable(tree, file));
  if (!file || !manifest || !manifest.package) return [];
  const crate = Object.keys(tableOf(manifest.dependencies)).find((name) => SERVER_CRATE.test(name));
  const programs = [...(await programsOf(tree, dir, manifest))].slice(0, PROGRAMS);
  const shared: (string | undefined)[] = [];
  for (const name of programs.length === 1 ? ['lib', 'config', 'server'] : [])
    shared.push(await tree.find(dir, `src/${name}.rs`));

  const found: Candidate[] = [];
  for (const [name, source] of programs) {
    const files = present(source, ...shared);
    const rocket = crate === 'rocket' ? await firstSighting(tree, files, ROCKET) : undefined;
    const serves = rocket ?? (await firstSighting(tree, files, SERVES));
    const readsPort = await firstSighting(tree, files, READS_PORT);
    const run = programs.length > 1 ? `cargo run --bin=${quote(name)}` : 'cargo run';
    const doubt = !serves
      ? 'No sign was found that it is a server.'
      : (rocket ?? readsPort)
        ? undefined
        : 'No sign was found that it reads PORT.';
    found.push({
      kind: rocket ? 'Rocket' : 'Cargo',
      dir,
      label: programs.length > 1 ? name : undefined,
      definition: {
        command: crate === 'rocket' ? `ROCKET_PORT=$PORT ${run}` : run,
        ...((serves ?? crate ?? readsPort) ? { ready: { ...READY } } : { port: false }),
      },
      evidence: present(
        { file, text: `The program ${name}${crate ? `, with ${crate}` : ''}` },
        serves,
        readsPort,
      ),
      doubt: doubt ?? (await spellingDoubt(tree, file, 'Cargo.toml')),
    });
  }
  return withOneApp(found);
}

/** Each program's name and source file: those that are declared, and those that Cargo finds by itself. */
async function programsOf(tree: Tree, dir: string, manifest: Table): Promise<Map<string, string>> {
  const { name: packageName, autobins } = tableOf(manifest.package);
  const usual = new Map<string, string>();
  const main = await tree.find(dir, 'src/main.rs');
  if (main && typeof packageName === 'string') usual.set(packageName, main);
  const bin = await tree.find(dir, 'src/bin');
  for (const file of bin ? await tree.files(bin) : [])
    if (file.endsWith('.rs')) usual.set(basename(file, '.rs'), file);
  for (const folder of bin ? (await tree.folders(bin)).slice(0, PROGRAMS) : []) {
    const file = await tree.find(folder, 'main.rs');
    if (file) usual.set(basename(dirname(file)), file);
  }

  const programs = new Map<string, string>();
  for (const { name, path } of listOf(manifest.bin).slice(0, PROGRAMS).map(tableOf)) {
    if (typeof name !== 'string') continue;
    const source = typeof path === 'string' ? await tree.find(dir, path) : usual.get(name);
    if (source) programs.set(name, source);
  }
  const declared = new Set(programs.values());
  for (const [name, source] of autobins === false ? [] : usual)
    if (!declared.has(source) && !programs.has(name)) programs.set(name, source);
  return programs;
}
