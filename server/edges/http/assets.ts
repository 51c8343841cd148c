// The page's scripts and styles, as the build compressed them. Next.js would compress them again for every request.
import { readdir, readFile } from 'node:fs/promises';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { join } from 'node:path';

/** The smaller first. Browsers offer Brotli only over HTTPS and on loopback. */
const ENCODINGS = [
  { encoding: 'br', suffix: '.br', offer: /\bbr\s*(,|$)/ },
  { encoding: 'gzip', suffix: '.gz', offer: /\bgzip\s*(,|$)/ },
];

/** False leaves the request to Next.js. */
export type ServeAsset = (
  request: IncomingMessage,
  response: ServerResponse,
  path: string,
) => Promise<boolean>;

export async function createAssets(appDir: string): Promise<ServeAsset> {
  const dir = join(appDir, '.next', 'static');
  // Only what is listed here is ever read, so no path can lead elsewhere.
  const files = new Map(
    (await readdir(dir, { recursive: true })).map((name) => [
      `/_next/static/${encodeURI(name)}`,
      join(dir, name),
    ]),
  );

  return async (request, response, path) => {
    const chosen = ENCODINGS.find(({ offer }) => offer.test(request.headers['accept-encoding'] ?? ''));
    const file = chosen && request.method === 'GET' && files.get(path + chosen.suffix);
    // A newer build may have replaced it since.
    const body = file && (await readFile(file).catch(() => undefined));
    if (!body) return false;
    response.writeHead(200, {
      'content-type': `text/${path.endsWith('.css') ? 'css' : 'javascript'}; charset=utf-8`,
      'content-encoding': chosen.encoding,
      'content-length': body.length,
      'cache-control': 'public, max-age=31536000, immutable',
      vary: 'accept-encoding',
    });
    response.end(body);
    return true;
  };
}
