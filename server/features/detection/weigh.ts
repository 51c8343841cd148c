// The doubts that come from seeing all folders together, so that no app is started twice.
import { type Candidate, doubted } from './candidate';
import type { Folder } from './folders';
import { besideDevelopment, isForProduction } from './procfile';

export function weigh(found: Candidate[], folders: Folder[], isRepository: boolean): Candidate[] {
  const below = withStrayDoubts(found, folders, isRepository).filter(({ dir }) => dir !== '.');
  const top = found.filter(({ dir }) => dir === '.');
  const hasBetter = top.some(
    (line) => isForProduction(line) && below.some((one) => !one.doubt && mentions(line, one.dir)),
  );
  const weighedTop = top.flatMap((one) => {
    if (hasBetter && isForProduction(one)) return besideDevelopment(one);
    if (!one.runsOthers || !below.length) return one;
    // With a label, it is one part of a script, and only leads to another folder.
    if (one.label) return [];
    const doubt = 'The script starts apps that are also listed one by one, where each has a port of its own.';
    return { ...one, doubt, definition: { ...one.definition, port: false } };
  });
  const lines = weighedTop.filter(({ kind, doubt }) => kind === 'Procfile' && !doubt);
  return [
    ...weighedTop,
    ...below.map((one) => {
      const line = lines.find((other) => mentions(other, one.dir));
      return doubted(one, line && `${line.evidence[0]?.file} may start this too.`);
    }),
  ];
}

/** In a folder of any name, the only app of a repository is still its app. */
function withStrayDoubts(found: Candidate[], folders: Folder[], isRepository: boolean): Candidate[] {
  const certainDirs = new Set(found.filter(({ doubt }) => !doubt).map(({ dir }) => dir));
  if (isRepository && certainDirs.size === 1) return found;
  const strays = new Set(folders.filter(({ isStray }) => isStray).map(({ dir }) => dir));
  return found.map((one) =>
    strays.has(one.dir) ? doubted(one, `Nothing says that ${one.dir} is part of the app.`) : one,
  );
}

function mentions({ definition }: Candidate, dir: string): boolean {
  const words = definition.command.split(/[\s"'=;&()]+/);
  return words.some((word) => `${word.replace(/^\.\//, '')}/`.startsWith(`${dir}/`));
}
