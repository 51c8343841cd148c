// The one page that another device gets over plain HTTP: how to trust this machine's authority. It stands alone,
// since nothing of the app may be served in the clear.
import { createHash } from 'node:crypto';
import type { Authority } from '../../platform/network';
import { escapeHtml } from '../html';

export const TRUST_CHECK_PATH = '/trust-check';

const STYLE = `
:root { color-scheme: light dark; --line: light-dark(#dcdce2, #34343c); --muted: light-dark(#565660, #a8a8b3) }
* { box-sizing: border-box }
body { margin: 0 auto; max-width: 34rem; padding: 2rem 1.25rem 0; font: 1rem/1.5 system-ui, sans-serif;
  background: light-dark(#fafafb, #131316); color: light-dark(#1b1b1f, #ececf0) }
h1 { margin: 0 0 .5rem; font-size: 1.5rem; line-height: 1.25 }
h2 { margin: 0; font-size: 1rem }
p { margin: .5rem 0 1rem; color: var(--muted); overflow-wrap: anywhere }
details, section { margin-bottom: .75rem; border: 1px solid var(--line); border-radius: .75rem; padding: 0 1rem }
section { padding-top: .75rem }
summary { padding: .75rem 0; font-weight: 600; cursor: pointer }
ol { margin: 0 0 1rem; padding-left: 1.25rem }
li + li { margin-top: .5rem }
a { color: light-dark(#4338ca, #a5b4fc) }
a.get { display: block; margin-bottom: 1rem; border-radius: .5rem; padding: .65rem; background: #4f46e5; color: #fff;
  font-weight: 600; text-align: center; text-decoration: none }
code { display: block; margin-bottom: 1rem; font: .875rem/1.6 ui-monospace, monospace; white-space: pre-line }
footer p { margin: 0 }
footer { position: sticky; bottom: 0; margin: 0 -1.25rem; border-top: 1px solid var(--line); background: inherit;
  padding: .75rem 1.25rem max(.75rem, env(safe-area-inset-bottom)); font-size: .875rem }`;

/** An iPad calls itself a Mac. */
const SCRIPT = `
const agent = navigator.userAgent;
const apple = /iPhone|iPad/.test(agent) || (/Macintosh/.test(agent) && navigator.maxTouchPoints > 1);
document.getElementById(apple ? 'ios' : /Android/.test(agent) ? 'android' : 'other').open = true;
const secure = document.getElementById('secure');
(function check() {
  fetch(new URL('${TRUST_CHECK_PATH}', secure.href), { cache: 'no-store' })
    .then(() => location.replace(secure.href), () => setTimeout(check, 1500));
})();`;

const hashOf = (text: string): string => `'sha256-${createHash('sha256').update(text).digest('base64')}'`;

export function trustPagePolicy(secureUrl: URL): string {
  const own = `style-src ${hashOf(STYLE)}; script-src ${hashOf(SCRIPT)}`;
  // The policy has no way to name an IPv6 address.
  const target = secureUrl.host.startsWith('[') ? 'https:' : secureUrl.origin;
  return `default-src 'none'; ${own}; connect-src ${target}; img-src data:; frame-ancestors 'none'`;
}

export function trustPage({ name, fingerprint }: Authority, secureUrl: URL): string {
  const named = `<b>${escapeHtml(name)}</b>`;
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1, viewport-fit=cover">
<link rel="icon" href="data:,">
<title>Set up this device · Drover</title>
<style>${STYLE}</style>
<main>
<h1>Set up this device for Drover</h1>
<p>Trust your machine’s certificate, once. It can vouch only for private addresses and that machine’s local names.</p>
<details id="ios" name="steps"><summary>iPhone and iPad</summary>
<a class="get" href="/ca.crt">Get the certificate</a>
<ol>
<li>In Safari, press the button and choose <b>Allow</b>.
<li>Open <b>Settings → General → VPN &amp; Device Management</b>, and choose ${named}.
<li>Compare the fingerprint under <b>More Details</b>, then choose <b>Install</b>.
<li>Open <b>Settings → General → About → Certificate Trust Settings</b>, and switch it on.
</ol></details>
<details id="android" name="steps"><summary>Android</summary>
<a class="get" href="/ca.crt?download" download>Get the certificate</a>
<ol>
<li>Press the button, and keep the file.
<li>In <b>Settings</b>, search for <b>CA certificate</b>. Choose <b>Install anyway</b>, then <b>drover-ca.crt</b>.
<li>Under <b>Trusted credentials → User</b>, open ${named} and compare its fingerprint.
</ol></details>
<details id="other" name="steps"><summary>A computer</summary>
<a class="get" href="/ca.crt?download" download>Get the certificate</a>
<ol>
<li>Open the file, and compare its fingerprint.
<li>Add it as a trusted authority: in Keychain Access on a Mac, or in the browser’s certificate settings.
</ol></details>
<section><h2>Its SHA-256 fingerprint</h2>
<p>What your device shows must match what Drover printed in its console. If not, remove the certificate: someone on this network has swapped it.</p>
<code>${fingerprint.replaceAll(':', ' ').replace(/(.{23}) /g, '$1\n')}</code></section>
</main>
<footer><p role="status">This page moves on when trust works, or <a id="secure" href="${escapeHtml(secureUrl.href)}">open Drover now</a>.</p></footer>
<script>${SCRIPT}</script>`;
}
