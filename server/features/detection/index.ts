// Guesses a folder's services from its files. It runs nothing. docs/detection.md lists the rules.
import type { Guess } from '@/lib/contracts/service-definition';
import type { Problem } from '@/lib/contracts/workspaces';
import { realpath } from '../../platform/isolation/disk';
import { type Candidate, type Detector, doubted } from './candidate';
import { detectCargo } from './cargo';
import { detectCompose } from './compose';
import { foldersToSearch } from './folders';
import { detectGo } from './go';
import { detectNode } from './node';
import { withProcfile } from './procfile';
import { detectPython } from './python';
import { detectRails } from './rails';
import { settle } from './settle';
import { Tree } from './tree';
import { weigh } from './weigh';

export interface Detection {
  guesses: Guess[];
  /** Named ports that are no service. */
  ports: string[];
  problems: Problem[];
}

/** Of two apps in one folder, the earlier gets its name: beside Rails or Django, a package.json is for assets. */
const DETECTORS: Detector[] = [detectRails, detectPython, detectNode, detectGo, detectCargo];

/** A folder that is not there has no services. */
export async function detectServices(dir: string): Promise<Detection> {
  const root = await realpath(dir).catch(() => undefined);
  if (!root) return { guesses: [], ports: [], problems: [] };
  const tree = new Tree(root);
  const isRepository = await tree.answersTo('.git');
  const folders = await foldersToSearch(tree, isRepository);

  const found: Candidate[] = [];
  for (const folder of folders) {
    const here: Candidate[] = [];
    for (const detect of DETECTORS) here.push(...(await detect(tree, folder.dir)));
    // app/main.py is seen from its own folder too.
    const fresh = here.filter(
      (one) => !found.some((known) => known.evidence[0]?.file === one.evidence[0]?.file),
    );
    for (const one of await withProcfile(tree, folder.dir, fresh)) found.push(doubted(one, folder.doubt));
  }
  const weighed = weigh(found, folders, isRepository);
  const all = [...weighed, ...(await detectCompose(tree, weighed))];
  return { ...settle(tree, all), problems: tree.problems };
}
