// A phone on the LAN: a Chromium with a home of its own, to which one name leads to loopback and no other resolves.
import { execFileSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { type BrowserContext, chromium, type Page } from '@playwright/test';
import { findChromium } from '../support/chromium';
import type { PushDevice } from '../support/push-service';
import { PHONE } from './steps';

export const NODE_NAME = 'phone-test';
export const LAN_NAME = `${NODE_NAME}.local`;

export const launchPhone = (home: string) => launchOnLan(home, PHONE);

export function launchOnLan(home: string, device: object) {
  mkdirSync(home, { recursive: true });
  return chromium.launchPersistentContext(join(home, 'profile'), {
    ...device,
    executablePath: findChromium(),
    env: { HOME: home, PATH: process.env.PATH },
    args: [`--host-resolver-rules=MAP ${LAN_NAME} 127.0.0.1, MAP * ~NOTFOUND`, '--no-proxy-server'],
  });
}

/** Where Chromium on Linux looks for the user's own authorities. */
export function trustAuthority(home: string, certificate: string) {
  const folder = join(home, '.pki', 'nssdb');
  mkdirSync(folder, { recursive: true });
  const certutil = (...args) => execFileSync('certutil', ['-d', `sql:${folder}`, ...args]);
  certutil('-A', '-n', 'drover', '-t', 'C,,', '-i', certificate);
}

/** Has pages subscribe at the stand-in. Gives the devices that this makes, the latest last. */
export async function standInForPush(context: BrowserContext, service) {
  const devices: PushDevice[] = [];
  await context.exposeFunction('subscribeAtStandIn', (key) => {
    devices.push(service.addDevice(Buffer.from(key).toString('base64url')));
    return devices.at(-1).subscription;
  });
  await context.addInitScript(() => {
    if (!window.PushManager) return;
    PushManager.prototype.getSubscription = async () => {
      const kept = JSON.parse(localStorage.getItem('subscription'));
      return (
        kept && {
          endpoint: kept.json.endpoint,
          options: { applicationServerKey: new Uint8Array(kept.key).buffer },
          toJSON: () => kept.json,
          unsubscribe: async () => localStorage.removeItem('subscription'),
        }
      );
    };
    PushManager.prototype.subscribe = async function ({ applicationServerKey }) {
      const key = [...applicationServerKey];
      localStorage.setItem('subscription', JSON.stringify({ key, json: await subscribeAtStandIn(key) }));
      return this.getSubscription();
    };
  });
  return devices;
}

/** The page's service worker, and the things that the system does to it. */
export async function workerOf(page: Page) {
  await page.evaluate(() => navigator.serviceWorker.ready);
  const context = page.context();
  const worker = context.serviceWorkers()[0] ?? (await context.waitForEvent('serviceworker'));
  const cdp = await context.newCDPSession(page);
  const registered = new Promise((resolve) =>
    cdp.on(
      'ServiceWorker.workerRegistrationUpdated',
      ({ registrations: [first] }) => first && resolve(first),
    ),
  );
  await cdp.send('ServiceWorker.enable');
  const { registrationId, scopeURL } = await registered;

  return {
    deliver: (message) =>
      cdp.send('ServiceWorker.deliverPushMessage', {
        origin: new URL(scopeURL).origin,
        registrationId,
        data: JSON.stringify(message),
      }),
    notifications: () =>
      worker.evaluate(async () =>
        (await registration.getNotifications()).map(({ title, body, silent }) => ({ title, body, silent })),
      ),
    /** No protocol can tap the system's notification, so its event is raised by script. */
    tapNotification: (action = '') =>
      worker.evaluate(async (action) => {
        const [notification] = await registration.getNotifications();
        if (action && !notification.actions.some((each) => each.action === action))
          throw new Error(`The notification has no action ${action}.`);
        const event = new NotificationEvent('notificationclick', { notification, action });
        await new Promise((waitUntil) => dispatchEvent(Object.assign(event, { waitUntil })));
      }, action),
    replaceSubscription: (json) =>
      worker.evaluate(async (json) => {
        PushManager.prototype.getSubscription = async () => null;
        PushManager.prototype.subscribe = async () => ({ endpoint: json.endpoint, toJSON: () => json });
        const event = new Event('pushsubscriptionchange');
        await new Promise((waitUntil) => dispatchEvent(Object.assign(event, { waitUntil })));
      }, json),
  };
}
