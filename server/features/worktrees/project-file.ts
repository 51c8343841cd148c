// drover.toml: a project's own settings.
import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import { text } from '@/lib/contracts/common';
import { readToml, table } from '../../platform/toml';
import type { Place } from '../workspaces';

const script = z.union([text, z.array(text)], 'must be a command in quotes, or a list of them');
const commands = script.default([]).transform((given) => [given].flat().filter((command) => command.trim()));

/** docs/workspaces.md explains each key. */
const projectFile = table(
  z.strictObject({
    setup: commands,
    stop: commands,
    install: z.boolean('must be true or false').default(true),
    check: script.optional(),
    services: z.record(z.string(), z.unknown()).optional(),
  }),
);
export type ProjectFile = z.output<typeof projectFile>;

/** The one in the project's own folder comes first, so that a branch cannot change what is run for it. */
export async function readProjectFile({ projectPath, path }: Place): Promise<ProjectFile> {
  for (const dir of [projectPath, path]) {
    const names = await readdir(dir).catch(() => []);
    const name = names.sort().findLast((one) => one.toLowerCase() === 'drover.toml');
    if (name) return readToml(join(dir, name), projectFile);
  }
  return projectFile.parse({});
}
