// Reads an extension's package.json, and finds its entry.
import { readFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import { text } from '@/lib/contracts/common';
import { extensionName } from '@/lib/contracts/extensions';
import { codeOf, DroverError, messageOf } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import { mistakesIn, validate } from '@/lib/validation';
import { decodeText } from '../../../platform/files';
import { cleanPath } from '../../../platform/sources/source';

const ENTRIES = ['index.ts', 'src/index.ts', 'index.js', 'index.mjs'];
const EXAMPLE = 'It needs at least a name, as in {"name": "my-extension"}.';
const dependencies = z.record(z.string(), z.string()).optional();

const manifest = z.looseObject({
  name: z
    .string()
    .transform((name) =>
      name
        .replace(/^@[^/]*\//, '')
        .replaceAll('.', '-')
        .toLowerCase(),
    )
    .pipe(extensionName),
  version: text.max(LIMITS.nameChars).optional(),
  description: text.max(LIMITS.extensionTextChars).optional(),
  main: text.optional(),
  dependencies,
  optionalDependencies: dependencies,
});

export interface Manifest extends z.infer<typeof manifest> {
  /** The file as it was written. */
  json: Record<string, unknown>;
}

export function parseManifest(bytes: Uint8Array): Manifest {
  const source = decodeText(bytes, 'package.json');
  let json: Record<string, unknown>;
  try {
    json = JSON.parse(source) as typeof json;
  } catch (error) {
    const hint = 'Check the quotes, commas and brackets.';
    throw new DroverError('invalid_config', `package.json is not JSON: ${messageOf(error)}`, hint);
  }
  const { data, error } = validate(manifest, json);
  if (data) return { ...data, json };
  throw new DroverError('invalid_config', `package.json: ${mistakesIn(error, 'It')}`, EXAMPLE);
}

export function noManifest(where: string): DroverError {
  const hint = `Name the folder that holds the extension's package.json. ${EXAMPLE}`;
  return new DroverError('invalid_config', `There is no package.json in ${where}.`, hint);
}

export async function readManifest(dir: string): Promise<Manifest> {
  const bytes = await readFile(join(dir, 'package.json')).catch((error: unknown) => {
    throw codeOf(error) === 'ENOENT' ? noManifest(dir) : error;
  });
  return parseManifest(bytes);
}

export async function findEntry(dir: string, { main }: Manifest): Promise<string> {
  const candidates = [...new Set([...(main ? [cleanPath(main, 'package.json')] : []), ...ENTRIES])];
  for (const path of candidates)
    if ((await stat(join(dir, path)).catch(() => undefined))?.isFile()) return path;
  const message = `The package has none of ${candidates.join(', ')}.`;
  throw new DroverError('invalid_config', message, 'Name its first file as "main" in package.json.');
}
