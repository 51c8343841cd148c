// HTTPS on the LAN, own certificates, proxies and host names. Another device is played by a name on loopback.
import { X509Certificate } from 'node:crypto';
import { statSync, writeFileSync } from 'node:fs';
import http from 'node:http';
import https from 'node:https';
import { connect } from 'node:net';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { describe, expect, test } from 'vitest';
import { PASSWORD } from '@/e2e/support/drover';
import { refusal, useDrover } from '@/e2e/support/suite';
import { openSocket } from '@/e2e/support/viewer';
import { loadAuthority } from '../../platform/network/authority';

const NAME = 'bench.local';

/** With `ca`, over HTTPS. */
function get(drover, path, { name = NAME, address = '127.0.0.1', ca, headers, body } = {}) {
  const { port } = new URL(drover.url);
  const options = { host: address, port, path, ca, agent: false, method: body ? 'POST' : 'GET' };
  return new Promise((resolve, reject) => {
    (ca ? https : http)
      .request({ ...options, headers: { host: `${name}:${port}`, ...headers } }, async (answer) => {
        const certificate = ca && answer.socket.getPeerX509Certificate();
        resolve({
          status: answer.statusCode,
          headers: answer.headers,
          certificate,
          body: await text(answer),
        });
      })
      .on('error', reject)
      .end(body && JSON.stringify(body));
  });
}

describe('--lan', () => {
  const drover = useDrover({ args: ['--lan', '--node-name', 'Bench'] });
  const authority = async () => (await get(drover, '/ca.crt')).body;
  const host = () => `${NAME}:${new URL(drover.url).port}`;

  test('plain HTTP gives another device the certificate and the steps, and nothing else', async () => {
    const { fingerprint256 } = new X509Certificate(await authority());
    expect(drover.output).toContain(fingerprint256);
    expect(drover.output).toContain(`http://${host()}`);
    for (const path of ['/', '/login', '/sessions/"><b>', '/_next/static/x.js']) {
      const { body } = await get(drover, path);
      expect(body.replace(/\s/g, ':')).toContain(fingerprint256);
      expect(body).not.toMatch(/"><b>|type="password"/);
    }
    const login = await get(drover, '/api/v1/auth/login', {
      body: { username: 'admin', password: PASSWORD },
    });
    expect([login.status, JSON.parse(login.body).error.hint]).toEqual([403, `Open https://${host()}.`]);
    await refusal(openSocket(drover.url, { auth: { token: drover.token }, extraHeaders: { host: host() } }));
    expect((await get(drover, '/api/v1/health', { name: 'localhost' })).status).toBe(200);
    expect(statSync(join(drover.dataDir, 'authority.pem')).mode & 0o777).toBe(0o600);
  });

  test('HTTPS on the same port carries the API and sockets, with a certificate that phones accept', async () => {
    const ca = await authority();
    const { status, certificate } = await get(drover, '/api/v1/health', { ca });
    expect(status).toBe(200);
    expect(certificate.keyUsage).toEqual(['1.3.6.1.5.5.7.3.1']);
    expect(certificate.validToDate - certificate.validFromDate).toBeLessThan(398 * 86_400_000);
    const socket = await openSocket(drover.url.replace('http:', 'https:'), {
      ca,
      auth: { token: drover.token },
    });
    await socket.emitWithAck('probe');
    socket.close();

    const from = async (origin) =>
      (
        await get(drover, '/api/v1/auth/me', {
          ca,
          headers: { origin, cookie: `__Secure-drover.login=${drover.token}` },
        })
      ).status;
    expect([await from(`https://${host()}`), await from(`http://${host()}`)]).toEqual([200, 403]);
    expect(await drover.api.call('devices.createCode', {})).toMatchObject({
      origins: expect.arrayContaining([`https://${host()}`]),
      fingerprint: new X509Certificate(ca).fingerprint256,
    });
  });

  // Only Linux has further loopback addresses.
  test.runIf(process.platform === 'linux')(
    'a new address gets a new certificate from the same authority',
    async () => {
      const ca = await authority();
      await drover.killServer();
      await drover.serve();
      expect((await get(drover, '/api/v1/health', { ca })).certificate.checkIP('127.0.0.7')).toBeUndefined();
      expect(
        (await get(drover, '/api/v1/health', { ca, name: '127.0.0.7', address: '127.0.0.7' })).status,
      ).toBe(200);
    },
  );

  test('connections that break off or speak nonsense harm nothing', async () => {
    for (const bytes of ['', '\x16', '\x16\x03\x01\x00\x03abc', '\0\0\0']) {
      const socket = connect(new URL(drover.url).port, '127.0.0.1').on('error', () => undefined);
      await new Promise((resolve) => socket.end(bytes).resume().on('close', resolve));
    }
    expect((await refusal(get(drover, '/', { ca: 'none' }))).code).toMatch(/UNABLE_TO/);
    expect((await get(drover, '/trust-check', { ca: await authority() })).status).toBe(204);
  });
});

describe('an own certificate', () => {
  let authority;
  async function renew({ home }, encode = (pem) => pem) {
    authority ??= await loadAuthority(join(home, 'own.pem'), 'own', ['drover.example']);
    const { cert, key } = await authority.issue(['drover.example']);
    writeFileSync(join(home, 'cert.pem'), encode(cert));
    writeFileSync(join(home, 'key.pem'), encode(key));
    return new X509Certificate(cert).serialNumber;
  }
  const drover = useDrover({ args: ['--tls-cert', 'cert.pem', '--tls-key', '~/key.pem'] }, renew);
  const name = 'drover.example';
  const served = async () =>
    (await get(drover, '/api/v1/health', { name, ca: authority.cert })).certificate.serialNumber;

  test('plain HTTP leads to HTTPS', async () => {
    const { headers } = await get(drover, '/activity?x=1', { name });
    expect(headers.location).toBe(`https://${name}:${new URL(drover.url).port}/activity?x=1`);
  });

  test('a renewal is taken up, also as Windows saves it; half of one is not', async () => {
    const serial = await renew(drover, (pem) =>
      Buffer.from(`\ufeff${pem.replaceAll('\n', '\r\n')}`, 'utf16le'),
    );
    expect(await served()).toBe(serial);
    drover.write('cert.pem', (await authority.issue([name])).cert);
    expect(await served()).toBe(serial);
  });

  test.each([
    [['--tls-cert', 'cert.pem'], 'go together'],
    [['--tls-cert', 'none.pem', '--tls-key', 'key.pem'], 'none.pem for --tls-cert: it does not exist'],
    [['--tls-cert', 'key.pem', '--tls-key', 'cert.pem'], 'key.pem for --tls-cert: it holds something else'],
    [['--tls-cert', 'own.pem', '--tls-key', 'key.pem'], 'is not the key of the first certificate'],
    [['--public-url', 'https://drover.example/sub'], 'with no path'],
    [['--trust-proxy', 'nginx'], "the proxies' addresses"],
  ])('%j is refused', async (args, said) => {
    const { code, stderr } = await drover.cli(['serve', '--data-dir', '~/other', '--port', '0', ...args]);
    expect([code, stderr]).toEqual([1, expect.stringContaining(said)]);
  });
});

describe('behind a proxy', () => {
  const origin = 'https://drover.example:8443';
  const drover = useDrover({
    env: { DROVER_TRUST_PROXY: 'true', DROVER_PUBLIC_URL: origin, DROVER_LAN: 'false' },
  });

  test('the cookie is secure, and the visitor is known by their own address', async () => {
    const headers = { origin, 'x-forwarded-for': '10.9.9.9, 192.0.2.7', 'x-forwarded-proto': 'https' };
    const through = (path, more, body) =>
      get(drover, path, { name: '127.0.0.1', headers: { ...headers, ...more }, body });
    const { token } = JSON.parse(
      (await through('/api/v1/auth/login', {}, { username: 'admin', password: PASSWORD })).body,
    );
    const { items } = JSON.parse(
      (await through('/api/v1/devices', { cookie: `__Secure-drover.login=${token}` })).body,
    );
    expect(items.find(({ isCurrent }) => isCurrent).address).toBe('192.0.2.7');
    expect(await drover.api.call('devices.createCode', {})).toMatchObject({
      origins: [origin],
      fingerprint: null,
    });
  });

  test('an unknown name is refused with a hint, on sockets too', async () => {
    const { status, body } = await get(drover, '/api/v1/health', { name: 'other.example' });
    expect([status, JSON.parse(body).error.hint]).toEqual([
      403,
      expect.stringContaining('--allow-host other.example'),
    ]);
    await refusal(
      openSocket(drover.url, { auth: { token: drover.token }, extraHeaders: { host: 'other.example' } }),
    );
  });
});
