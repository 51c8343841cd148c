// What a preview shows in the app's place when it cannot be reached.
import type { ServerResponse } from 'node:http';
import { type DroverError, ERROR_STATUS } from '@/lib/errors';
import { escapeHtml } from '../html';

const STYLE =
  ':root{color-scheme:light dark}body{display:grid;place-content:center;min-height:90vh;margin:0 2rem;font:15px/1.5 system-ui,sans-serif;text-align:center}p{max-width:34rem;margin:.25rem;overflow-wrap:anywhere}p+p{opacity:.7}';

export function sendNotice(response: ServerResponse, error: DroverError, asPage: boolean): void {
  if (response.headersSent) return void response.destroy();
  const status = ERROR_STATUS[error.code];
  const headers = { 'cache-control': 'no-store', 'x-content-type-options': 'nosniff' };
  if (!asPage)
    return void response
      .writeHead(status, { ...headers, 'content-type': 'application/json' })
      .end(JSON.stringify({ error }));
  response.writeHead(status, {
    ...headers,
    'content-type': 'text/html; charset=utf-8',
    'content-security-policy': "default-src 'none'; style-src 'unsafe-inline'",
    // The app takes its place as soon as it is up.
    ...(status >= 500 && { refresh: '2' }),
  });
  response.end(
    `<!doctype html><html lang="en"><meta name="viewport" content="width=device-width"><title>Preview</title><style>${STYLE}</style><p>${escapeHtml(error.message)}</p><p>${escapeHtml(error.hint ?? '')}</p></html>`,
  );
}
