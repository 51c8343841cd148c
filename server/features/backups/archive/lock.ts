// Encrypts the blocks of a backup that has secrets: scrypt, then AES-256-GCM.
import { createCipheriv, createDecipheriv, randomBytes, scrypt } from 'node:crypto';
import { DroverError } from '@/lib/errors';
import { sameSecret } from '../../../platform/secrets';
import { damaged, type Header } from './format';

/** Fixed by the format, so that a file cannot ask for more memory. */
const COST = { N: 2 ** 16, r: 8, p: 2, maxmem: 128 * 1024 * 1024 };
const [CIPHER, KEY_BYTES, CHECK_BYTES, TAG_BYTES] = ['aes-256-gcm', 32, 16, 16] as const;

type Lock = NonNullable<Header['lock']>;

export interface Passphrase {
  text: string;
  with: Lock['with'];
}

function derive(passphrase: string, salt: string): Promise<{ key: Buffer; check: string }> {
  return new Promise((resolve, reject) => {
    // Keyboards differ in how they compose accents, and editors in what they leave around a line.
    scrypt(passphrase.normalize('NFKC').trim(), salt, KEY_BYTES + CHECK_BYTES, COST, (error, bytes) =>
      error
        ? reject(error)
        : resolve({ key: bytes.subarray(0, KEY_BYTES), check: bytes.toString('base64url', KEY_BYTES) }),
    );
  });
}

export async function newLock(passphrase: Passphrase): Promise<{ lock: Lock; key: Buffer }> {
  const salt = randomBytes(16).toString('base64url');
  const { key, check } = await derive(passphrase.text, salt);
  return { key, lock: { with: passphrase.with, salt, check } };
}

export async function unlock(lock: Lock, passphrase: string | undefined): Promise<Buffer> {
  const hint =
    lock.with === 'dataFolder'
      ? 'It is the text of the file `secret` in the data folder that it was taken from: --passphrase @FOLDER/secret.'
      : 'Give the one that it was made with. Nothing was changed.';
  if (passphrase === undefined)
    throw new DroverError('invalid_input', 'This backup needs its passphrase.', hint);
  const { key, check } = await derive(passphrase, lock.salt);
  if (sameSecret(check, lock.check)) return key;
  throw new DroverError('invalid_input', 'That passphrase does not open this backup.', hint);
}

/** Each file has a key of its own, so a block's number can be its nonce. That also fixes their order. */
function nonceOf(index: number): Buffer {
  const nonce = Buffer.alloc(12);
  nonce.writeUIntBE(index, 6, 6);
  return nonce;
}

export function encrypt(key: Buffer, headerDigest: Buffer, index: number, bytes: Buffer): Buffer {
  const cipher = createCipheriv(CIPHER, key, nonceOf(index)).setAAD(headerDigest);
  return Buffer.concat([cipher.update(bytes), cipher.final(), cipher.getAuthTag()]);
}

export function decrypt(key: Buffer, headerDigest: Buffer, index: number, bytes: Buffer): Buffer {
  try {
    const decipher = createDecipheriv(CIPHER, key, nonceOf(index), { authTagLength: TAG_BYTES });
    decipher.setAAD(headerDigest).setAuthTag(bytes.subarray(-TAG_BYTES));
    return Buffer.concat([decipher.update(bytes.subarray(0, -TAG_BYTES)), decipher.final()]);
  } catch {
    throw damaged('it has been altered');
  }
}
