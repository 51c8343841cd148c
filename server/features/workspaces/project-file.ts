// drover.toml: a project's own settings.
import { join } from 'node:path';
import { z } from 'zod';
import { text } from '@/lib/contracts/common';
import { decodeText } from '../../platform/files';
import { readdir } from '../../platform/isolation/disk';
import { HEADS, type Repo } from '../../platform/repo/repo';
import { exists } from '../../platform/safe-paths';
import { parseToml, readToml, table } from '../../platform/toml';
import type { Place } from './store';

const NAME = 'drover.toml';
const script = z.union([text, z.array(text)], 'must be a command in quotes, or a list of them');
const commands = script.default([]).transform((given) => [given].flat().filter((command) => command.trim()));

/** docs/workspaces.md explains each key. Services read their own, so a mistake in one fails no workspace. */
export const projectKeys = z.strictObject({
  setup: commands,
  stop: commands,
  install: z.boolean('must be true or false').default(true),
  check: commands,
  services: z.unknown().optional(),
  ports: z.unknown().optional(),
});

/** Beside a copy: the file as it is in the project's own folder, where it may not be committed. */
export const lentFilePath = (copyPath: string): string => `${copyPath}.${NAME}`;

/** The one in the project's own folder comes first, so that a branch cannot change what is run for it. */
export async function projectFilePath({ projectPath, path, inCopy }: Place): Promise<string> {
  if (inCopy && (await exists(lentFilePath(projectPath)))) return lentFilePath(projectPath);
  for (const dir of [projectPath, path]) {
    const names = await readdir(dir).catch(() => []);
    const name = names.sort().findLast((one) => one.toLowerCase() === NAME);
    if (name) return join(dir, name);
  }
  return join(projectPath, NAME);
}

export async function readProjectFile(place: Place): Promise<z.output<typeof projectKeys>> {
  return readToml(await projectFilePath(place), table(projectKeys));
}

/** Undefined if that branch has none. */
export async function readCommittedProjectFile(
  repo: Repo,
  branch: string,
): Promise<z.output<typeof projectKeys> | undefined> {
  const names = await repo.fields(['ls-tree', '-z', '--name-only', HEADS + branch]);
  const name = names.findLast((one) => one.toLowerCase() === NAME);
  if (!name) return undefined;
  const label = `${branch}:${name}`;
  return parseToml(
    decodeText(await repo.bytes(['cat-file', 'blob', HEADS + label]), label),
    table(projectKeys),
    label,
  );
}
