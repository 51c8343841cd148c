// Which authority vouches for a server that the system does not know, such as that of `--lan`.
import { X509Certificate } from 'node:crypto';
import { DroverError } from '@/lib/errors';
import { usage } from './failures';
import { askAtTerminal, readText } from './input';
import { apiAt, send, Unreachable } from './transport';

const CERTIFICATE_BYTES = 64 * 1024;
const UNKNOWN_ISSUER = /SELF_SIGNED|UNABLE_TO_(GET_ISSUER|VERIFY_LEAF)/;

export interface TrustOptions {
  ca?: string;
  fingerprint?: string;
}

const digits = (fingerprint: string): string => fingerprint.replace(/^sha-?256|[^\da-f]/gi, '').toUpperCase();

async function fromFile(path: string): Promise<string> {
  const pem = await readText(path);
  try {
    void new X509Certificate(pem);
    return pem;
  } catch {
    throw usage(
      `${path} is not a certificate in PEM form.`,
      "With --lan, it is ca.crt in the server's data folder.",
    );
  }
}

/** Over plain HTTP, so it is worth nothing until its fingerprint has been compared. */
async function offeredBy(url: string): Promise<X509Certificate | undefined> {
  const { hostname, port } = new URL(url);
  const plain = { url: `http://${hostname}:${port || 443}`, token: '' };
  try {
    const signal = AbortSignal.timeout(10_000);
    const { body } = await send(plain, '/ca.crt', { method: 'GET', headers: {} }, { signal });
    let pem = '';
    for await (const part of body) if ((pem += String(part)).length > CERTIFICATE_BYTES) return undefined;
    return new X509Certificate(pem);
  } catch {
    return undefined;
  }
}

async function confirm(
  { fingerprint256 }: X509Certificate,
  url: string,
  given: string | undefined,
): Promise<void> {
  if (given !== undefined) {
    if (digits(given) === digits(fingerprint256)) return;
    throw new DroverError(
      'forbidden',
      `The authority that ${url} offers does not have that fingerprint, so nothing was sent.`,
      'Compare it with what `drover serve` has printed. If it is the same, something else answers at that address.',
    );
  }
  const said = `${url} has an authority of its own, with this SHA-256 fingerprint:\n  ${fingerprint256}`;
  if (process.stdin.isTTY) {
    console.error(said);
    const answer = await askAtTerminal('Is it the one that `drover serve` has printed? [y/N] ', {
      hidden: false,
    });
    if (/^y(es)?$/i.test(answer.trim())) return;
  }
  throw new DroverError(
    'forbidden',
    process.stdin.isTTY ? 'The authority is not trusted, so nothing was sent.' : said,
    `Take the fingerprint from the server's own output, and run \`drover login ${url} --fingerprint FINGERPRINT\`.`,
  );
}

/** The authority to keep with this server, if it needs one. `known` is the one of an earlier login. */
export async function authorityFor(
  url: string,
  options: TrustOptions,
  known?: string,
): Promise<string | undefined> {
  const isChosen = options.ca !== undefined || options.fingerprint !== undefined;
  if (url.startsWith('http:') && isChosen) throw usage('--ca and --fingerprint go with an https:// address.');
  if (options.ca !== undefined) return fromFile(options.ca);
  if (!isChosen) {
    try {
      await apiAt({ url, token: '', ca: known }).call('system.health', {});
      return known;
    } catch (error) {
      if (!(error instanceof Unreachable) || !UNKNOWN_ISSUER.test(error.reason)) throw error;
    }
  }
  const offered = await offeredBy(url);
  if (!offered) {
    throw new DroverError(
      'unreachable',
      `Nothing that this machine trusts vouches for ${url}, and it offers no authority of its own.`,
      `Get its authority's certificate, and run \`drover login ${url} --ca FILE\`.`,
    );
  }
  await confirm(offered, url, options.fingerprint);
  // Only the certificate that was compared, and none that came along with it.
  return offered.toString();
}
