import { expect, test } from 'vitest';
import { detectIn, linesFor } from './testing/folder';

const VITE = '--port $PORT --strictPort';
const NEXT = '--port $PORT --hostname localhost';
const app = (dev, rest = {}) => ({ scripts: { dev }, ...rest });

test.each([
  ['vite', `web: npm run dev -- ${VITE}`],
  ['vite --port 3000 --host', `web: npm run dev -- ${VITE}`],
  ['vite --port ${PORT:-3000}', 'web: npm run dev'],
  ['tsc -p 2020 && cross-env A="b c" vite dev', `web: npm run dev -- ${VITE}`],
  ['dotenv -e .env -- bunx --bun vite', `web: npm run dev -- ${VITE}`],
  ['vite 2>&1 | tee log', 'web?: npm run dev'],
  ['vite # the app', 'web?: npm run dev'],
  ['vite preview', `web?: npm run dev -- ${VITE}`],
  ['tsc -w & vite', 'web?: npm run dev'],
  ['concurrently "vite" "node api.js"', 'web?: npm run dev'],
  ['next dev --turbopack', `web: npm run dev -- ${NEXT}`],
  ['PORT=4000 next', `web: npm run dev -- ${NEXT}`],
  ['next dev -H 0.0.0.0', 'web: npm run dev -- --port $PORT'],
  ['next dev -p 4000', `web: npm run dev -- ${NEXT}`],
  ['next dev | pino-pretty', 'web: npm run dev'],
  ['next start', 'web?: npm run dev'],
  ['astro dev', 'web: npm run dev -- --port $PORT'],
  ['nuxi dev', 'web: npm run dev -- --port $PORT --host localhost'],
  ['react-router dev', `web: npm run dev -- ${VITE}`],
  ['remix vite:dev', `web: npm run dev -- ${VITE}`],
  ['remix dev --manual', 'web: npm run dev'],
  ['ng serve', 'web: npm run dev -- --port $PORT'],
  ['ng serve --port 4300', 'web?: npm run dev'],
  ['react-scripts start', 'web: npm run dev'],
  ['PORT=3001 react-scripts start', 'web?: npm run dev'],
  ['node unknown.js', 'web?: npm run dev'],
  ['vite build --watch', undefined],
  ['rimraf dist && tsc --watch', undefined],
  ['vitest', undefined],
])('the script %s', async (script, line) => {
  expect(await linesFor({ 'package.json': app(script), 'index.html': '' })).toEqual(line ? [line] : []);
});

test.each([
  [{ 'pnpm-lock.yaml': '', 'package-lock.json': '' }, {}, 'pnpm run dev'],
  [{ 'yarn.lock': '' }, {}, 'yarn run dev'],
  [{ 'bun.lockb': '' }, {}, 'bun run dev'],
  [{ 'package-lock.json': '' }, { packageManager: 'yarn@4.1.0+sha512.abc' }, 'yarn run dev'],
  [{ 'bun.lock': '' }, { packageManager: 'rm -rf x@1' }, 'bun run dev'],
  [{ 'package-lock.json': '' }, {}, 'npm run dev --'],
])('the package manager of %j and %j', async (files, fields, run) => {
  expect(await linesFor({ ...files, 'package.json': app('astro dev', fields) })).toEqual([
    `web: ${run} --port $PORT`,
  ]);
});

test.each([
  [
    'dev before start',
    { 'package.json': { scripts: { start: 'next start', dev: 'next dev' } } },
    [`web: npm run dev -- ${NEXT}`],
  ],
  [
    'a script that only names another',
    { 'package.json': { scripts: { dev: 'npm run ui', ui: 'next dev' } } },
    [`web: npm run ui -- ${NEXT}`],
  ],
  [
    'a server that reads PORT',
    { 'package.json': app('tsx watch src/http.ts'), 'src/http.ts': 'listen(process.env.PORT)' },
    ['web: npm run dev'],
  ],
  [
    'a server that does not',
    { 'package.json': app('node a.js', { dependencies: { express: '5' } }), 'a.js': 'listen(3000)' },
    ['web?: npm run dev'],
  ],
  ['Vite with no page', { 'package.json': app('vite') }, [`web?: npm run dev -- ${VITE}`]],
  [
    'SvelteKit',
    { 'package.json': app('vite dev', { devDependencies: { '@sveltejs/kit': '2' } }) },
    [`web: npm run dev -- ${VITE}`],
  ],
  [
    "a library's demo",
    { 'package.json': app('vite', { exports: './a.js', files: ['a.js'] }), 'index.html': '' },
    [`web?: npm run dev -- ${VITE}`],
  ],
  [
    'Storybook',
    { 'package.json': { scripts: { storybook: 'storybook dev -p 6006' } } },
    ['storybook?: npm run storybook -- --port $PORT --ci'],
  ],
  [
    'a script that runs others of its package side by side',
    {
      'package.json': {
        scripts: {
          dev: 'concurrently -k "npm:dev:*" "npm run css"',
          'dev:client': 'vite',
          'dev:server': 'node server.js',
          css: 'tailwindcss -w',
          other: 'next dev',
        },
      },
      'index.html': '',
      'server.js': 'const { PORT = 3000 } = process.env;',
    },
    [`web: npm run dev:client -- ${VITE}`, 'server: npm run dev:server', 'css (no port): npm run css'],
  ],
  [
    'the same, when one of them is uncertain',
    { 'package.json': { scripts: { dev: 'run-p ui api', ui: 'next dev', api: 'node api.js' } } },
    [`web: npm run ui -- ${NEXT}`, 'api?: npm run api'],
  ],
  [
    'a server at the top, whose script also starts a folder',
    {
      'package.json': {
        scripts: {
          dev: 'concurrently -n a,b "npm run server" "npm run client"',
          server: 'nodemon a.js',
          client: 'npm start --prefix client',
        },
      },
      'a.js': 'process.env.PORT',
      'client/package.json': { scripts: { start: 'react-scripts start' } },
    },
    ['server: npm run server', 'client in client: npm run start'],
  ],
  [
    'parts with a step before them',
    { 'package.json': { scripts: { predev: 'make', dev: 'run-p a', a: 'next dev' } } },
    ['web?: npm run dev'],
  ],
  [
    'parts that only build',
    { 'package.json': { scripts: { dev: 'run-p w:*', 'w:a': 'tsc -w', 'w:b': 'rollup -w' } } },
    [],
  ],
  [
    'a pnpm monorepo with turbo',
    {
      'package.json': app('turbo dev'),
      'pnpm-workspace.yaml': 'packages:\n  - apps/*\n  - "packages/**"\n  - "!apps/old"\n',
      'apps/web/package.json': app('next dev --port 3000'),
      'apps/old/package.json': app('next dev'),
      'apps/docs/package.json': app('astro dev'),
      'packages/ui/package.json': app('tsup --watch'),
      'packages/db/package.json': app('node watch.js', { exports: './a.js' }),
      'packages/sites/shop/package.json': app('astro dev'),
      'packages/sites/shop/node_modules/x/package.json': app('nuxt dev'),
    },
    [
      `web in apps/web: pnpm run dev ${NEXT}`,
      'shop in packages/sites/shop: pnpm run dev --port $PORT',
      'all? (no port): pnpm run dev',
      'docs? in apps/docs: pnpm run dev --port $PORT',
    ],
  ],
  [
    'Yarn workspaces whose folders have one name',
    {
      'package.json': { workspaces: { packages: ['./{a,b}/my*'] } },
      'yarn.lock': '',
      'a/my-app/package.json': app('astro dev'),
      'b/my_App/package.json': app('astro dev'),
    },
    ['my-app in a/my-app: yarn run dev --port $PORT', 'b-my-app in b/my_App: yarn run dev --port $PORT'],
  ],
  [
    'frontend and backend, each with a lockfile',
    {
      'frontend/package.json': app('astro dev'),
      'frontend/bun.lock': '',
      'backend/package.json': { scripts: { start: 'node .' } },
      'backend/index.js': 'process.env["PORT"]',
      'examples/package.json': app('astro dev'),
      'old/package.json': app('astro dev'),
    },
    [
      'backend in backend: npm run start',
      'frontend in frontend: bun run dev --port $PORT',
      'old? in old: npm run dev -- --port $PORT',
    ],
  ],
  [
    "a repository's only app, in any folder",
    { '.git': '', 'shop/package.json': app('astro dev') },
    ['shop in shop: npm run dev -- --port $PORT'],
  ],
  [
    'a folder of repositories',
    {
      'shop/.git': '',
      'shop/package.json': app('astro dev'),
      'my-app/.git/HEAD': '',
      'my-app/package.json': app('astro dev'),
    },
    [],
  ],
])('%s', async (_title, files, lines) => {
  expect(await linesFor(files)).toEqual(lines);
});

test('a guess shows its evidence, and holds no default', async () => {
  const files = { 'package.json': { scripts: { start: 'react-scripts start' } }, 'yarn.lock': '' };
  expect((await detectIn(files)).guesses).toStrictEqual([
    {
      name: 'web',
      kind: 'Create React App',
      definition: { command: 'yarn run start', env: { BROWSER: 'none' } },
      evidence: [
        { file: 'package.json', text: '"start": "react-scripts start"' },
        { file: 'yarn.lock', text: 'The lockfile of yarn' },
      ],
      doubt: null,
    },
  ]);
});
