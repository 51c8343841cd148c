// What each ecosystem reports, before names and limits are settled.
import { basename, dirname, join } from 'node:path';
import type { Guess, ServiceDefinition } from '@/lib/contracts/service-definition';
import type { Tree } from './tree';

export type Evidence = Guess['evidence'][number];

export interface Candidate {
  kind: string;
  /** Where it runs. */
  dir: string;
  /** Set for what is not simply its folder's app, such as a worker or one of several programs. */
  label?: string;
  definition: Omit<ServiceDefinition, 'cwd' | 'auto'>;
  evidence: Evidence[];
  doubt?: string;
  /** It runs the apps of other folders, so it is what gives way when they are found. */
  runsOthers?: boolean;
  /** Variables that it takes host ports from. Each gets a named port. */
  portVariables?: string[];
}

export type Detector = (tree: Tree, dir: string) => Promise<Candidate[]>;

/** The first reason for doubt is the one that is told. */
export function doubted(candidate: Candidate, doubt: string | undefined): Candidate {
  return { ...candidate, doubt: candidate.doubt ?? doubt };
}

/** Among a folder's programs, an only server is its app. */
export function withOneApp(programs: Candidate[]): Candidate[] {
  const [server, other] = programs.filter(({ definition }) => definition.port !== false);
  return programs.map((one) => (one === server && !other ? { ...one, label: undefined } : one));
}

/** The line of `text` on which `sign` first matches. */
export function sighting(file: string, text: string, sign: RegExp): Evidence | undefined {
  const at = sign.exec(text)?.index;
  if (at === undefined) return undefined;
  const end = text.indexOf('\n', at);
  return { file, text: text.slice(text.lastIndexOf('\n', at) + 1, end < 0 ? undefined : end).trim() };
}

export async function firstSighting(
  tree: Tree,
  files: string[],
  sign: RegExp,
): Promise<Evidence | undefined> {
  for (const file of files) {
    const found = sighting(file, await tree.skim(file), sign);
    if (found) return found;
  }
  return undefined;
}

/** Detection reads a name in any letter case, but the tool that the file is for may not. */
export async function spellingDoubt(tree: Tree, file: string, name: string): Promise<string | undefined> {
  if (basename(file) === name || (await tree.answersTo(join(dirname(file), name)))) return undefined;
  return `${file} will only be found here if it is renamed to ${name}.`;
}

export const present = <Item>(...items: (Item | undefined)[]): Item[] =>
  items.filter((item) => item !== undefined);
