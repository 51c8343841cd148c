// From waking a frozen page, whose connections died meanwhile, to the current screen. Over HTTPS on a slow link.
import { createHash, X509Certificate } from 'node:crypto';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { connect } from 'node:tls';
import { chromium } from '@playwright/test';
import { LIMITS } from '../../../lib/limits';
import { PHONE, signIn } from '../../pages/steps';
import { TerminalPane } from '../../pages/terminal';
import { Phone } from '../../pages/touch';
import { findChromium } from '../../support/chromium';
import { type Drover, PASSWORD } from '../../support/drover';
import { type Figure, percentile } from '../figures';
import { LAST_LINE, writeLog } from '../log';
import { startSlowLink } from '../slow-link';
import type { Stage } from '../stage';

const LINK = { bitsPerSecond: 2_000_000, roundTripMs: 80 };
const ROUNDS = 9;
/** For the scrollback to cross the link, so that each round starts on an idle one. */
const REST_MS = 1000;

/** The server's key, once its certificate has been checked against its authority. */
async function keyHash(drover: Drover): Promise<string> {
  const ca = new X509Certificate(
    Buffer.from(await (await fetch(`${drover.url}/ca.crt`)).arrayBuffer()),
  ).toString();
  const socket = connect({ host: '127.0.0.1', port: Number(new URL(drover.url).port), ca });
  await once(socket, 'secureConnect');
  const key = socket.getPeerX509Certificate()!.publicKey.export({ type: 'spki', format: 'der' });
  socket.destroy();
  return createHash('sha256').update(key).digest('base64');
}

export default async function wake(stage: Stage): Promise<Figure[]> {
  const drover = await stage.drover({ args: ['--lan', '--host', '127.0.0.1'] });
  const { path } = writeLog(stage.dir, 1.5);
  const { id } = await drover.session(`stty -echo; cat '${path}'; cat`);
  await drover.sees(id, LAST_LINE);

  const link = await startSlowLink(drover.url, LINK);
  stage.defer(link.close);
  const args = [`--ignore-certificate-errors-spki-list=${await keyHash(drover)}`];
  const browser = await chromium.launch({ executablePath: findChromium(), args });
  stage.defer(() => browser.close());
  const page = await browser.newPage(PHONE);
  page.setDefaultTimeout(120_000);
  await page.goto(`${link.url.replace('http:', 'https:')}/sessions/${id}`);
  await signIn(page, PASSWORD);
  const { element } = new TerminalPane(page);
  const phone = await Phone.of(page);

  const samples: number[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    const pane = await element.elementHandle();
    await page.waitForFunction(
      ([{ terminal }, lines]) => terminal?.buffer.active.length > lines,
      [pane, LIMITS.scrollbackLines],
    );
    await sleep(REST_MS);
    const news = `news of round ${round}`;
    const watch = await element.evaluateHandle(({ terminal }, news) => {
      let wokeAtMs = NaN;
      document.addEventListener('resume', ({ timeStamp }) => (wokeAtMs = timeStamp), { once: true });
      const tookMs = new Promise<number>((resolve) => {
        const renders = terminal.onRender(() => {
          const { active } = terminal.buffer;
          if (
            !active
              .getLine(active.baseY + active.cursorY - 1)
              ?.translateToString()
              .includes(news)
          )
            return;
          renders.dispose();
          resolve(performance.now() - wokeAtMs);
        });
        setTimeout(() => resolve(Infinity), 30_000);
      });
      return { tookMs };
    }, news);

    await phone.freeze();
    link.cut();
    await drover.api.call('sessions.input', { id, text: `${news}\r` });
    await drover.sees(id, news);
    await sleep(REST_MS);
    link.mend();
    await phone.wake();
    samples.push(await watch.evaluate(({ tookMs }) => tookMs));
  }
  if (samples.some(Number.isNaN)) throw new Error('The page was not frozen.');

  function figure(name: string, percent: number, atMost?: number): Figure {
    const ms = percentile(samples, percent);
    return {
      name,
      unit: 'ms',
      values: { Drover: ms },
      ratio: { value: ms / LINK.roundTripMs, of: 'round trips', atMost },
    };
  }
  return [
    figure('Waking to the current screen, median', 50, 6),
    figure('Waking to the current screen, worst', 100),
  ];
}
