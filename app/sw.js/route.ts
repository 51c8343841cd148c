// Serves the service worker, which is bundled from app/worker/ while the page is built.
import { readFile } from 'node:fs/promises';
import { build } from 'esbuild';
import { routeTable } from '@/lib/contracts';

export const dynamic = 'force-static';

export async function GET(): Promise<Response> {
  const routes = Object.entries(routeTable()).filter(([name]) =>
    /^(inbox\.|push\.|approvals\.decide)/.test(name),
  );
  const { outputFiles } = await build({
    entryPoints: ['app/worker/main.ts'],
    bundle: true,
    minify: true,
    write: false,
    target: 'es2022',
    define: {
      ROUTES: JSON.stringify(Object.fromEntries(routes)),
      ICON: JSON.stringify(await readFile('public/icon.svg', 'utf8')),
    },
  });
  return new Response(outputFiles[0]?.text, {
    headers: { 'content-type': 'text/javascript; charset=utf-8', 'cache-control': 'no-cache' },
  });
}
