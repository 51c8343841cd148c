// This machine's certificate authority. A phone trusts it once; its name constraints keep a stolen key from being
// used against any site on the internet.
import 'reflect-metadata';
import { createPrivateKey, KeyObject, X509Certificate } from 'node:crypto';
import { existsSync } from 'node:fs';
import { chmod, readFile } from 'node:fs/promises';
import { isIP } from 'node:net';
import { AsnConvert } from '@peculiar/asn1-schema';
import * as asn from '@peculiar/asn1-x509';
import * as x509 from '@peculiar/x509';
import { DroverError } from '@/lib/errors';
import { writePrivateFile } from '../files';
import { isPrivate, PRIVATE_RANGES } from './addresses';

const DAY_MS = 86_400_000;
const AUTHORITY_DAYS = 3650;
/** Far below the 398 days of Chrome and the 825 of Apple. */
const CERTIFICATE_DAYS = 90;
const ALGORITHM = { name: 'ECDSA', namedCurve: 'P-256', hash: 'SHA-256' };

export interface KeyAndCertificate {
  key: string;
  cert: string;
}

export interface Authority {
  /** Its certificate as PEM. */
  cert: string;
  name: string;
  fingerprint: string;
  /** The host names that it can vouch for. */
  names: string[];
  canVouchFor(host: string): boolean;
  issue(hosts: string[]): Promise<KeyAndCertificate>;
}

const newKeys = (): Promise<CryptoKeyPair> => crypto.subtle.generateKey(ALGORITHM, true, ['sign', 'verify']);
const pemOf = (key: CryptoKey): string =>
  KeyObject.from(key).export({ type: 'pkcs8', format: 'pem' }).toString();
const forServers = (): x509.Extension =>
  new x509.ExtendedKeyUsageExtension([x509.ExtendedKeyUsage.serverAuth]);

/** From yesterday, for a phone whose clock is behind. */
function validity(days: number): { notBefore: Date; notAfter: Date } {
  return { notBefore: new Date(Date.now() - DAY_MS), notAfter: new Date(Date.now() + days * DAY_MS) };
}

async function create(nodeName: string, names: string[]): Promise<string> {
  const keys = await newKeys();
  const permitted = [
    ...names.map((dNSName) => ({ dNSName })),
    ...PRIVATE_RANGES.map((iPAddress) => ({ iPAddress })),
  ];
  const subtrees = permitted.map((name) => new asn.GeneralSubtree({ base: new asn.GeneralName(name) }));
  const constraints = new asn.NameConstraints({ permittedSubtrees: new asn.GeneralSubtrees(subtrees) });
  // Two authorities of one name confuse a phone that has both.
  const tag = crypto.randomUUID().slice(0, 4);
  const certificate = await x509.X509CertificateGenerator.createSelfSigned({
    ...validity(AUTHORITY_DAYS),
    keys,
    name: [{ CN: [`Drover on ${nodeName.replace(/[^\w.-]+/g, '-').slice(0, 40)} (${tag})`] }],
    signingAlgorithm: ALGORITHM,
    extensions: [
      new x509.BasicConstraintsExtension(true, 0, true),
      new x509.KeyUsagesExtension(x509.KeyUsageFlags.keyCertSign | x509.KeyUsageFlags.cRLSign, true),
      forServers(),
      new x509.Extension(asn.id_ce_nameConstraints, true, AsnConvert.serialize(constraints)),
      await x509.SubjectKeyIdentifierExtension.create(keys.publicKey),
    ],
  });
  return `${pemOf(keys.privateKey)}${certificate.toString('pem')}\n`;
}

function namesIn(certificate: x509.X509Certificate): string[] {
  const extension = certificate.getExtension(asn.id_ce_nameConstraints);
  const subtrees = extension && AsnConvert.parse(extension.value, asn.NameConstraints).permittedSubtrees;
  return Array.from(subtrees ?? []).flatMap(({ base }) => base.dNSName ?? []);
}

async function open(pem: string): Promise<Authority> {
  const [parsed, key] = [new X509Certificate(pem), createPrivateKey(pem)];
  if (!parsed.checkPrivateKey(key)) throw new Error('The key is not that of the certificate');
  const own = new x509.X509Certificate(parsed.toString());
  const signingKey = await crypto.subtle.importKey(
    'pkcs8',
    key.export({ type: 'pkcs8', format: 'der' }),
    ALGORITHM,
    false,
    ['sign'],
  );
  const names = namesIn(own);
  return {
    names,
    cert: parsed.toString(),
    name: own.subjectName.getField('CN').join(),
    fingerprint: parsed.fingerprint256,
    canVouchFor: (host) => isPrivate(host) || names.includes(host),
    async issue(hosts) {
      const keys = await newKeys();
      const certificate = await x509.X509CertificateGenerator.create({
        ...validity(CERTIFICATE_DAYS),
        // With a space, so that nothing checks it against the name constraints as a host name.
        subject: 'CN=Drover server',
        issuer: own.subjectName,
        publicKey: keys.publicKey,
        signingKey,
        signingAlgorithm: ALGORITHM,
        extensions: [
          new x509.BasicConstraintsExtension(false, undefined, true),
          new x509.KeyUsagesExtension(x509.KeyUsageFlags.digitalSignature, true),
          forServers(),
          new x509.SubjectAlternativeNameExtension(
            hosts.map((value): x509.JsonGeneralName => ({ type: isIP(value) ? 'ip' : 'dns', value })),
          ),
          await x509.SubjectKeyIdentifierExtension.create(keys.publicKey),
          await x509.AuthorityKeyIdentifierExtension.create(own.publicKey),
        ],
      });
      return { key: pemOf(keys.privateKey), cert: certificate.toString('pem') };
    },
  };
}

/** Makes it the first time. Key and certificate share a file, so that a crash cannot part them. */
export async function loadAuthority(path: string, nodeName: string, names: string[]): Promise<Authority> {
  if (!existsSync(path)) await writePrivateFile(path, await create(nodeName, names));
  // A restore from a backup may have opened it to others.
  await chmod(path, 0o600);
  const authority = await open(await readFile(path, 'utf8')).catch(() => undefined);
  if (authority && new X509Certificate(authority.cert).validToDate > new Date()) return authority;
  throw new DroverError(
    'invalid_config',
    `The certificate authority in ${path} ${authority ? 'has expired' : 'is damaged'}.`,
    'Delete it to get a new one, which each phone must then trust again.',
  );
}
