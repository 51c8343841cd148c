// What a server says when it has started.
import { renderUnicodeCompact } from 'uqr';
import type { RunningServer } from '../platform/instance';

const indented = (lines: string[]): string => lines.map((line) => `  ${line}`).join('\n');

/** White on black whatever the terminal's theme, or a light one would show it inverted. */
function qrCode(text: string): string[] {
  const lines = renderUnicodeCompact(text, { border: 2 }).split('\n');
  return process.stdout.isTTY ? lines.map((line) => `\x1b[97;40m${line}\x1b[0m`) : lines;
}

function forPhones({ origins, fingerprint }: RunningServer): string[] {
  const plain = origins.map((origin) => origin.replace('https:', 'http:'));
  if (!plain[0]) return ['This machine has no private address for a phone to reach. See docs/network.md.'];
  return [
    'On a phone on this network, scan this or open an address below it:',
    indented([...qrCode(plain[0]), ...plain]),
    `The certificate that it gets must have this SHA-256 fingerprint:\n  ${fingerprint}`,
  ];
}

export function greeting(server: RunningServer): string {
  const { url, setupUrl, origins, fingerprint } = server;
  const parts = [`Drover is running at ${url}`];
  if (fingerprint) parts.push(...forPhones(server));
  else if (origins.length > 0) parts.push(`Other devices reach it at:\n${indented(origins)}`);
  if (origins.some((origin) => origin.startsWith('http:')))
    parts.push(
      'Over plain HTTP, others on the network can read passwords and terminals. --lan serves HTTPS.',
    );
  if (setupUrl) parts.push('To set your password, open this link. It works once.', indented([setupUrl]));
  parts.push('Ctrl-C stops the server. Sessions go on without it; `drover stop --all` ends them too.');
  if (process.env.npm_lifecycle_event === 'start')
    parts.push('To get the `drover` command, run `npm link` in this folder.');
  return parts.join('\n\n');
}
