// What a page that stays open for weeks must renew: its version, its worker, its cookie and its push.
import { useConnection } from '../client/socket';
import { usePushWish } from './push-wish';
import { registerWorker } from './register';
import { checkForUpdate } from './update';

/** The cookie lasts 30 days from each renewal. */
const RENEW_COOKIE_MS = 3600_000;

export function keepUp(): () => void {
  let renewedAtMs = 0;

  async function renewCookie(): Promise<void> {
    if (Date.now() - renewedAtMs < RENEW_COOKIE_MS / 2) return;
    // Read to its end, which frees the connection.
    await (await fetch('/api/auth/session')).text();
    renewedAtMs = Date.now();
  }

  async function renewWorker(): Promise<void> {
    await (await registerWorker())?.update();
  }

  async function renewPush(): Promise<void> {
    if (usePushWish.getState().wish === 'on') await (await import('./push')).repairPush();
  }

  // What fails is tried again the next time, and Settings shows a problem with push.
  const renew = (): void =>
    void Promise.allSettled([checkForUpdate(), renewCookie(), renewWorker(), renewPush()]);
  const timer = window.setInterval(renew, RENEW_COOKIE_MS);
  const unsubscribe = useConnection.subscribe((now, before) => now.settled && !before.settled && renew());
  return () => {
    window.clearInterval(timer);
    unsubscribe();
  };
}
