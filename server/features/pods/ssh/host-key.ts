// A host key is kept as `TYPE BASE64`.
import { createHash } from 'node:crypto';

export function fingerprintOf(hostKey: string): string {
  const digest = createHash('sha256').update(hostKey.split(' ')[1] ?? '', 'base64');
  return `SHA256:${digest.digest('base64').replace(/=+$/, '')}`;
}

/** Also takes the whole line of `ssh-keygen -l`. */
export function isFingerprintOf(hostKey: string, given: string): boolean {
  return `SHA256:${/[A-Za-z\d+/]{43}/.exec(given)?.[0]}` === fingerprintOf(hostKey);
}
