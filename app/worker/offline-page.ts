// What stands in for any page while the server is away. It loads nothing, and keeps the address that was asked for.
import { worker } from './scope';

/** public/icon.svg, filled in by sw.js/route.ts. */
declare const ICON: string;

const RETRY_MS = 1500;
const TRY_TIMEOUT_MS = 5000;

const STYLE = `
:root { color-scheme: light dark }
body { margin: 0; font: 15px/1.5 system-ui, sans-serif; text-align: center;
  background: light-dark(#f6f6f7, #0a0b0d); color: light-dark(#1b1d22, #e6e7ea) }
main { box-sizing: border-box; display: grid; place-content: center; gap: .75rem; margin: auto; padding: 1.5rem;
  max-width: 24rem; min-height: 90dvh }
svg { margin: 0 auto .5rem; width: 44px; height: 44px }
h1 { margin: 0; font-size: 1.25rem }
p { margin: 0; color: light-dark(#5d626d, #989daa); text-wrap: pretty }
p:last-child { margin-top: 1.5rem; font-size: 13px }
a { color: light-dark(#4548c9, #a0a3ff) }`;

const SCRIPT = `
(async function retry() {
  const options = { cache: 'no-store', signal: AbortSignal.timeout(${TRY_TIMEOUT_MS}) };
  const isBack = await fetch('/api/v1/health', options).then((answer) => answer.ok, () => false);
  if (isBack) location.reload();
  else setTimeout(retry, ${RETRY_MS});
})();`;

export function offlinePage(): Response {
  const { protocol, host } = worker.location;
  // To a worker, a certificate that is no longer trusted looks just like no network.
  const trust = `If its certificate is new, <a href="http://${host}/">set this device up again</a>.`;
  const html = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>Offline · Drover</title>
<style>${STYLE}</style>
<main>
${ICON.replace('<svg', '<svg aria-hidden="true"')}
<h1>Drover cannot be reached</h1>
<p role="status">This page keeps trying, and comes back by itself. What you typed is kept.</p>
<p>Check that the server is running, and that you are on its network. ${protocol === 'https:' ? trust : ''}</p>
</main>
<script>${SCRIPT}</script>`;
  return new Response(html, { headers: { 'content-type': 'text/html; charset=utf-8' } });
}
