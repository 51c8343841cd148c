// Temporary folders for the tests of detection.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { guess, serviceSettings } from '@/lib/contracts/service-definition';
import { type Detection, detectServices } from '..';

/** An object is written as JSON. */
export type Files = Record<string, string | Uint8Array | object>;

export function folderWith(files: Files): string {
  const dir = mkdtempSync(join(tmpdir(), 'drover-detect-'));
  onTestFinished(() => rmSync(dir, { recursive: true, force: true }));
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(dir, path)), { recursive: true });
    const isRaw = typeof content === 'string' || content instanceof Uint8Array;
    writeFileSync(join(dir, path), isRaw ? content : JSON.stringify(content, null, 2));
  }
  return dir;
}

/** Also checks what must hold for every result. */
export async function detectIn(files: Files): Promise<Detection> {
  const found = await detectServices(folderWith(files));
  const { guesses, ports } = found;
  for (const one of guesses) {
    guess.parse(one);
    expect(one.definition.auto).toBe(one.doubt ? false : undefined);
    expect(one.evidence).not.toEqual([]);
    for (const { file } of one.evidence)
      expect(Object.keys(files).some((path) => path.startsWith(file))).toBe(true);
  }
  serviceSettings.parse({
    ports,
    services: Object.fromEntries(guesses.map((one) => [one.name, one.definition])),
  });
  const variables = [...guesses.map(({ name }) => name), ...ports].map((name) =>
    name.toUpperCase().replaceAll('-', '_'),
  );
  expect(variables).toEqual([...new Set(variables)]);
  return found;
}

/** A line for each guess: `name in cwd (no port): command`, with `?` after the name of an uncertain one. */
export async function linesFor(files: Files): Promise<string[]> {
  const { guesses, problems } = await detectIn(files);
  expect(problems).toEqual([]);
  return guesses.map(({ name, doubt, definition: { cwd, port, command } }) =>
    [name, doubt && '?', cwd && ` in ${cwd}`, port === false && ' (no port)', `: ${command}`]
      .filter(Boolean)
      .join(''),
  );
}
