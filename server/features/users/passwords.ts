// Password hashes: scrypt, with its cost stored beside each hash so that it can be raised later.
import { randomBytes, scrypt } from 'node:crypto';
import { sameSecret } from '../../platform/secrets';

/** 64 MiB a hash; one of the settings that OWASP lists as equal in strength. */
const COST = { N: 2 ** 16, r: 8, p: 2 };
const KEY_BYTES = 32;

function derive(password: string, salt: string, cost: typeof COST): Promise<string> {
  return new Promise((resolve, reject) => {
    // Keyboards differ in how they compose accents.
    scrypt(
      password.normalize('NFKC'),
      salt,
      KEY_BYTES,
      { ...cost, maxmem: 256 * cost.N * cost.r },
      (error, key) => (error ? reject(error) : resolve(key.toString('base64url'))),
    );
  });
}

export async function hashPassword(password: string): Promise<string> {
  const salt = randomBytes(16).toString('base64url');
  return ['scrypt', COST.N, COST.r, COST.p, salt, await derive(password, salt, COST)].join('$');
}

/** Takes as long with no hash as with one, so that timing does not tell which users exist. */
export async function passwordMatches(password: string, hash: string | undefined): Promise<boolean> {
  const [, N = COST.N, r = COST.r, p = COST.p, salt = '', key = ''] = hash?.split('$') ?? [];
  return sameSecret(await derive(password, salt, { N: Number(N), r: Number(r), p: Number(p) }), key);
}
