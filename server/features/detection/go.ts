// The main packages of a Go module.
import { basename, relative } from 'node:path';
import { type Candidate, doubted, firstSighting, present, spellingDoubt, withOneApp } from './candidate';
import { quote } from './shell';
import type { Tree } from './tree';

const FILES_PER_PACKAGE = 12;
const PROGRAMS = 20;
const SERVES = /\bListenAndServe(?:TLS)?\(|\bnet\.Listen\(|\b(?:gin\.(?:Default|New)|echo\.New|fiber\.New)\(/;
const READS_PORT = /[Ee]nv\w{0,20}\("PORT"|\b(?:env|envconfig):"PORT[",]/;
const SERVER_NAME = /server|api|web|http/i;

export async function detectGo(tree: Tree, dir: string): Promise<Candidate[]> {
  const module = await tree.find(dir, 'go.mod');
  if (!module) return [];
  const cmd = await tree.find(dir, 'cmd');
  const found: Candidate[] = [];
  for (const place of [dir, ...(cmd ? [cmd, ...(await tree.folders(cmd)).slice(0, PROGRAMS)] : [])]) {
    const candidate = await programIn(tree, dir, place);
    if (candidate) found.push(doubted(candidate, await spellingDoubt(tree, module, 'go.mod')));
  }
  return withOneApp(found);
}

async function programIn(tree: Tree, dir: string, place: string): Promise<Candidate | undefined> {
  const isLikely = (file: string): number => Number(/^(main|server|config)\.go$/.test(basename(file)));
  const files: string[] = [];
  const sources = (await tree.files(place)).filter((file) => /(?<!_test)\.go$/.test(file));
  for (const file of sources.sort((a, b) => isLikely(b) - isLikely(a)).slice(0, FILES_PER_PACKAGE)) {
    const text = await tree.skim(file);
    if (/^\/\/go:build (?:ignore|tools)\b/m.test(text)) continue;
    if (!/^package main\b/m.test(text)) break;
    files.push(file);
  }
  const main = await firstSighting(tree, files, /^package main\b/m);
  if (!main) return undefined;

  const serves = await firstSighting(tree, files, SERVES);
  // Gin reads PORT itself when it is given no address.
  const ginDefault = serves?.text.includes('gin.')
    ? await firstSighting(tree, files, /\.Run\(\)/)
    : undefined;
  const readsPort = (await firstSighting(tree, files, READS_PORT)) ?? ginDefault;
  const path = relative(`/${dir}`, `/${place}`);
  const mayServe = serves ?? readsPort ?? SERVER_NAME.test(path);
  return {
    kind: 'Go',
    dir,
    label: path ? basename(path) : 'go',
    definition: { command: `go run ${path ? quote(`./${path}`) : '.'}`, ...(!mayServe && { port: false }) },
    evidence: present(main, serves, readsPort),
    doubt: !serves
      ? 'No sign was found that it is a server.'
      : readsPort
        ? undefined
        : 'No sign was found that it reads PORT.',
  };
}
