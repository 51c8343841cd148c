// Encrypts what must not be readable in the database or its backups.
import { createCipheriv, createDecipheriv, randomBytes } from 'node:crypto';
import { DroverError } from '@/lib/errors';
import type { DeriveKey } from './secrets';

const CIPHER = 'aes-256-gcm';
const IV_BYTES = 12;
const TAG_BYTES = 16;
const FORMAT = 'v1.';

export interface Sealer {
  /** `label` says where it is stored, so that it cannot be moved to another row and read there. */
  seal(text: string, label: string): string;
  /** Undefined if it was sealed with another key, or has been changed. */
  open(sealed: string, label: string): string | undefined;
  /** As `open`, for work that can go without the value: undefined also on a node that lacks the shared key. */
  peek(sealed: string, label: string): string | undefined;
  /** What `seal` and `open` throw on such a node. */
  refusal(): DroverError | undefined;
}

export function createSealer(deriveKey: DeriveKey, purpose: string): Sealer {
  const keyNow = (): Buffer => Buffer.from(deriveKey(purpose, 'sealing'), 'base64url');
  const sealer: Sealer = {
    peek: (sealed, label) => (sealer.refusal() ? undefined : sealer.open(sealed, label)),
    refusal() {
      try {
        return void keyNow();
      } catch (error) {
        if (error instanceof DroverError) return error;
        throw error;
      }
    },
    seal(text, label) {
      const iv = randomBytes(IV_BYTES);
      const cipher = createCipheriv(CIPHER, keyNow(), iv).setAAD(Buffer.from(label));
      const parts = [iv, cipher.update(text, 'utf8'), cipher.final(), cipher.getAuthTag()];
      return FORMAT + Buffer.concat(parts).toString('base64url');
    },
    open(sealed, label) {
      const [key, bytes] = [keyNow(), Buffer.from(sealed.slice(FORMAT.length), 'base64url')];
      try {
        const decipher = createDecipheriv(CIPHER, key, bytes.subarray(0, IV_BYTES), {
          authTagLength: TAG_BYTES,
        });
        decipher.setAAD(Buffer.from(label)).setAuthTag(bytes.subarray(-TAG_BYTES));
        return Buffer.concat([
          decipher.update(bytes.subarray(IV_BYTES, -TAG_BYTES)),
          decipher.final(),
        ]).toString();
      } catch {
        return undefined;
      }
    },
  };
  return sealer;
}
