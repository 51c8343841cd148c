// What a new secret is, what it may do, and how long it lasts.
import { randomBytes } from 'node:crypto';
import { KEY_BYTES, KEY_PREFIX, KEY_PRESETS, PROJECT_PERMISSIONS } from '@/lib/api-keys';
import type { ParsedInputOf } from '@/lib/contracts';
import { DroverError } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import { type Permission, PERMISSIONS } from '@/lib/permissions';
import type { Actor } from '../../platform/access';
import { hashToken } from '../../platform/secrets';

export const DAY_MS = 24 * 3600_000;
const SHOWN_CHARS = KEY_PREFIX.length + 6;

type Wish = ParsedInputOf<'keys.create'>;

export function newSecret(): { key: string; hash: string; prefix: string } {
  const key = KEY_PREFIX + randomBytes(KEY_BYTES).toString('hex');
  return { key, hash: hashToken(key), prefix: key.slice(0, SHOWN_CHARS) };
}

export function permissionsFor(owner: Actor, { preset, permissions, projectId }: Wish): Permission[] {
  const given = [...(permissions && !preset ? [] : KEY_PRESETS[preset ?? 'read']), ...(permissions ?? [])];
  const wanted = PERMISSIONS.filter((permission) => given.includes(permission));
  const outside = (allowed: readonly Permission[]): string =>
    wanted.filter((permission) => !allowed.includes(permission)).join(', ');
  if (wanted.length === 0)
    throw new DroverError('invalid_input', 'This key could do nothing.', 'Give it a permission or a preset.');
  if (outside(owner.permissions))
    throw new DroverError(
      'forbidden',
      `Your role lacks ${outside(owner.permissions)}, so your key cannot have that.`,
      'Choose fewer permissions.',
    );
  if (projectId && outside(PROJECT_PERMISSIONS))
    throw new DroverError(
      'invalid_input',
      `A key for one project cannot have ${outside(PROJECT_PERMISSIONS)}, which would reach beyond it.`,
      'Leave that out, or the project.',
    );
  return wanted;
}

/** Null, as a life or as the answer, is for ever. */
export function expiryFor(
  { days, expiresAt }: Pick<Wish, 'days' | 'expiresAt'>,
  usualLifeMs: number | null,
): Date | null {
  if (expiresAt === undefined) {
    const lifeMs = days === undefined ? usualLifeMs : days * DAY_MS;
    return lifeMs ? new Date(Date.now() + lifeMs) : null;
  }
  if (days !== undefined)
    throw new DroverError('invalid_input', 'It has both `days` and `expiresAt`.', 'Give one of them.');
  const lifeMs = Date.parse(expiresAt) - Date.now();
  if (lifeMs > 0 && lifeMs <= LIMITS.keyDays * DAY_MS) return new Date(expiresAt);
  throw new DroverError(
    'invalid_input',
    `expiresAt must be in the future, by ${LIMITS.keyDays} days at most.`,
    'For a key that never expires, give 0 as `days`.',
  );
}
