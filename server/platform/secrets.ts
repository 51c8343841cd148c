// The data folder's secret, from which every key is derived.
import { createHash, createHmac, randomBytes, timingSafeEqual } from 'node:crypto';
import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { DroverError } from '@/lib/errors';
import { writePrivateFile } from './files';

const MIN_SECRET_CHARS = 32;

/** The same purpose always gives the same key, and no key tells of another. A node without the shared key refuses one for sealing. */
export type DeriveKey = (purpose: string, use?: 'sealing') => string;

export async function loadSecret(path: string): Promise<DeriveKey> {
  return keysFrom(await readSecret(path));
}

/** Makes one if there is none. */
export async function readSecret(path: string): Promise<string> {
  if (!existsSync(path)) await writePrivateFile(path, randomToken());
  const secret = (await readFile(path, 'utf8')).trim();
  if (secret.length < MIN_SECRET_CHARS) {
    throw new DroverError(
      'invalid_config',
      `${path} is damaged.`,
      'Restore it, or delete it and log in again.',
    );
  }
  return secret;
}

export function keysFrom(secret: string): DeriveKey {
  return (purpose) => createHmac('sha256', secret).update(purpose).digest('base64url');
}

export function randomToken(): string {
  return randomBytes(32).toString('base64url');
}

/** For a random token, which needs no slow hash. */
export function hashToken(token: string): string {
  return createHash('sha256').update(token).digest('base64url');
}

export function sameSecret(given: string, expected: string): boolean {
  const [a, b] = [Buffer.from(given), Buffer.from(expected)];
  return a.length === b.length && timingSafeEqual(a, b);
}
