// A stand-in for a browser vendor's push service and the devices behind it, on loopback. It checks the sender's
// signature (RFC 8292) and decrypts (RFC 8291) without the library that the server uses.
import {
  createDecipheriv,
  createECDH,
  createPublicKey,
  hkdfSync,
  randomBytes,
  randomUUID,
  verify,
} from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders } from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import type { PushMessage } from '../../lib/contracts/inbox';

const MAX_BODY_BYTES = 4096;

export class PushDevice {
  /** What has reached it. */
  readonly messages: PushMessage[] = [];
  readonly requests: { headers: IncomingHttpHeaders; body: Buffer }[] = [];
  /** The statuses for the next requests, in place of taking them. */
  readonly refusals: number[] = [];
  private readonly curve = createECDH('prime256v1');
  private readonly auth = randomBytes(16);
  /** As `PushSubscription.toJSON()` gives it. */
  readonly subscription;

  constructor(
    endpoint: string,
    private readonly serverKey: string,
  ) {
    const keys = { p256dh: this.curve.generateKeys('base64url'), auth: this.auth.toString('base64url') };
    this.subscription = { endpoint, keys };
  }

  receive(headers: IncomingHttpHeaders, body: Buffer) {
    this.requests.push({ headers, body });
    if (!this.isSigned(headers.authorization)) return 403;
    if (body.length > MAX_BODY_BYTES) return 413;
    if (headers['content-encoding'] !== 'aes128gcm' || !headers.ttl) return 400;
    if (this.refusals.length > 0) return this.refusals.shift()!;
    this.messages.push(JSON.parse(this.decrypt(body)));
    return 201;
  }

  private isSigned(authorization = '') {
    const [, head, claims, signature, key] = /^vapid t=(.+)\.(.+)\.(.+), k=(.+)$/.exec(authorization) ?? [];
    if (key !== this.serverKey) return false;
    const point = Buffer.from(key, 'base64url');
    const [x, y] = [point.toString('base64url', 1, 33), point.toString('base64url', 33)];
    const publicKey = createPublicKey({ key: { kty: 'EC', crv: 'P-256', x, y }, format: 'jwk' });
    const { aud, exp, sub } = JSON.parse(Buffer.from(claims, 'base64url').toString());
    const hoursLeft = (exp - Date.now() / 1000) / 3600;
    const signed = Buffer.from(`${head}.${claims}`);
    return (
      verify(
        'sha256',
        signed,
        { key: publicKey, dsaEncoding: 'ieee-p1363' },
        Buffer.from(signature, 'base64url'),
      ) &&
      aud === new URL(this.subscription.endpoint).origin &&
      /^(mailto|https):/.test(sub) &&
      hoursLeft > 0 &&
      hoursLeft <= 24
    );
  }

  private decrypt(body: Buffer) {
    const start = 21 + body[20];
    const [salt, senderKey] = [body.subarray(0, 16), body.subarray(21, start)];
    const derive = (secret, withSalt, info, length) =>
      Buffer.from(hkdfSync('sha256', secret, withSalt, info, length));
    const info = Buffer.concat([Buffer.from('WebPush: info\0'), this.curve.getPublicKey(), senderKey]);
    const secret = derive(this.curve.computeSecret(senderKey), this.auth, info, 32);
    const decipher = createDecipheriv(
      'aes-128-gcm',
      derive(secret, salt, 'Content-Encoding: aes128gcm\0', 16),
      derive(secret, salt, 'Content-Encoding: nonce\0', 12),
    ).setAuthTag(body.subarray(-16));
    const padded = Buffer.concat([decipher.update(body.subarray(start, -16)), decipher.final()]);
    return padded.toString('utf8', 0, padded.lastIndexOf(2));
  }
}

export async function startPushService() {
  const devices = new Map<string, PushDevice>();
  const server = createServer(async (request, response) => {
    const body = await buffer(request);
    response
      .writeHead(devices.get(request.url!)?.receive(request.headers, body) ?? 404, { 'retry-after': '0' })
      .end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    /** `serverKey` is the answer of `push.key`. */
    addDevice(serverKey: string) {
      const path = `/${randomUUID()}`;
      const device = new PushDevice(
        `http://127.0.0.1:${(server.address() as AddressInfo).port}${path}`,
        serverKey,
      );
      devices.set(path, device);
      return device;
    },
    close: () => void server.close().closeAllConnections(),
  };
}
