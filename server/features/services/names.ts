// The names that keep one workspace's database and containers apart from another's.
import { basename, join } from 'node:path';
import { LIMITS } from '@/lib/limits';
import { decodeText } from '../../platform/files';
import { readFile, stat } from '../../platform/isolation/disk';
import { parseDotenv } from '../variables';
import type { Place } from '../workspaces';

/** With the id, well within the 63 characters of a Postgres name, and room for a suffix such as _test. */
const SLUG_CHARS = 32;
const COMPOSE_FILES = ['compose.yaml', 'compose.yml', 'docker-compose.yaml', 'docker-compose.yml'];

export type Names = Record<'DB_NAME' | 'COMPOSE_PROJECT_NAME', string>;

async function textOf(path: string): Promise<string> {
  const stats = await stat(path);
  return stats.isFile() && stats.size <= LIMITS.envFileBytes ? decodeText(await readFile(path), path) : '';
}

/** The project's own folder keeps the names that it has without Drover, so that its data is still found. */
async function namesInUse(dir: string): Promise<Partial<Names>> {
  const entries = await textOf(join(dir, '.env'))
    .then((text) => parseDotenv(text, '.env'))
    .catch(() => []);
  const composed = await Promise.all(COMPOSE_FILES.map((name) => textOf(join(dir, name)).catch(() => '')));
  // Only a plain word, since the file may come from an untrusted repository and this goes into commands.
  const inEnv = (wanted: string): string | undefined =>
    entries.find(({ name, value }) => name === wanted && /^\w[\w.-]*$/.test(value))?.value;
  return {
    DB_NAME: inEnv('DB_NAME'),
    COMPOSE_PROJECT_NAME:
      inEnv('COMPOSE_PROJECT_NAME') ??
      /^name:\s*["']?([a-z\d][\w-]*)/m.exec(composed.find(Boolean) ?? '')?.[1] ??
      basename(dir)
        .toLowerCase()
        .replace(/[^a-z\d_-]/g, '')
        .replace(/^[_-]+/, ''),
  };
}

export async function namesOf({ id, isMain, projectPath }: Place): Promise<Names> {
  const words = basename(projectPath)
    .normalize('NFKD')
    .toLowerCase()
    .replace(/\p{M}/gu, '')
    .match(/[a-z\d]+/g);
  const slug = (words?.join('_').slice(0, SLUG_CHARS) ?? 'project').replace(/^(?=\d)/, 'p');
  const own = `${slug}_${id.slice(0, 8)}`;
  if (!isMain) return { DB_NAME: own, COMPOSE_PROJECT_NAME: own };
  const { DB_NAME, COMPOSE_PROJECT_NAME } = await namesInUse(projectPath);
  return { DB_NAME: DB_NAME ?? slug, COMPOSE_PROJECT_NAME: COMPOSE_PROJECT_NAME || own };
}
