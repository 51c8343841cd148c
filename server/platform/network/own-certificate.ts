// A certificate that the user brings. It is read again when its files change, so a renewal needs no restart.
import { createPrivateKey, X509Certificate } from 'node:crypto';
import { readFile, stat } from 'node:fs/promises';
import { codeOf, DroverError, messageOf } from '@/lib/errors';
import type { TlsFiles } from '../config';
import { decodeText } from '../files';
import type { KeyAndCertificate } from './authority';

const MAX_BYTES = 1024 * 1024;
const DER_SEQUENCE = 0x30;

export interface OwnCertificate extends KeyAndCertificate {
  parsed: X509Certificate;
}

async function read<Value>(
  path: string,
  flag: string,
  hint: string,
  parse: (bytes: Buffer) => Value,
): Promise<Value> {
  try {
    const stats = await stat(path);
    if (!stats.isFile() || stats.size > MAX_BYTES) throw new Error('it is not a file of 1 MB at most');
    return parse(await readFile(path));
  } catch (error) {
    const known = { ENOENT: 'it does not exist', EACCES: 'this user may not read it' }[codeOf(error) ?? ''];
    const cause = known ?? (codeOf(error)?.startsWith('ERR_') ? 'it holds something else' : messageOf(error));
    throw new DroverError('invalid_config', `Cannot use ${path} for ${flag}: ${cause}.`, hint);
  }
}

const isDer = (bytes: Buffer): boolean => bytes[0] === DER_SEQUENCE && bytes.includes(0x06);

async function load({ cert: certPath, key: keyPath }: TlsFiles): Promise<OwnCertificate> {
  const chain = await read(
    certPath,
    '--tls-cert',
    'Give a certificate as PEM, followed by its chain.',
    (bytes) => {
      const cert = isDer(bytes) ? new X509Certificate(bytes).toString() : decodeText(bytes, certPath);
      return { cert, parsed: new X509Certificate(cert) };
    },
  );
  const key = await read(keyPath, '--tls-key', 'Give the private key as PEM, with no passphrase.', (bytes) =>
    // An empty passphrase, or OpenSSL would ask for one on the terminal.
    createPrivateKey({ key: decodeText(bytes, keyPath), passphrase: '' }),
  );
  if (!chain.parsed.checkPrivateKey(key)) {
    throw new DroverError(
      'invalid_config',
      `${keyPath} is not the key of the first certificate in ${certPath}.`,
      "Put the server's own certificate before its chain, and give the key that was made with it.",
    );
  }
  return { ...chain, key: key.export({ type: 'pkcs8', format: 'pem' }).toString() };
}

/** Gives the same object for as long as the files stay the same. */
export async function watchCertificate(files: TlsFiles): Promise<() => Promise<OwnCertificate>> {
  const stampNow = async (): Promise<string> =>
    (
      await Promise.all(
        [files.cert, files.key].map(async (path) => (await stat(path).catch(() => undefined))?.ctimeMs),
      )
    ).join();
  let stamp = await stampNow();
  let current = Promise.resolve(await load(files));
  return async () => {
    const [earlierStamp, earlier] = [stamp, current];
    stamp = await stampNow();
    if (stamp === earlierStamp) return current;
    // Halfway through a renewal, the two files do not match.
    return (current = load(files).catch((error: unknown) => {
      console.error(`${messageOf(error)} The earlier certificate stays in use.`);
      return earlier;
    }));
  };
}
