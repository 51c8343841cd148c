import { describe, expect, test } from 'vitest';
import { detectIn, linesFor } from './testing/folder';

const MANAGE = 'os.environ.setdefault("DJANGO_SETTINGS_MODULE", "shop.settings")';
const RUNSERVER = 'python3 manage.py runserver 127.0.0.1:$PORT';
const FASTAPI = 'from fastapi import FastAPI\n\napi: FastAPI = FastAPI()\n';
const RELOAD = '--reload --port $PORT';
const VENV = 'PATH="$PWD/.venv/bin:$PATH"';
const RAILS = {
  Gemfile: 'gem "rails"',
  'bin/rails': '',
  'config/application.rb': 'class Application < Rails::Application',
};
const NEXT = { 'package.json': { scripts: { dev: 'next dev -H ::1' } } };
const GO_SERVER = 'package main\nfunc main() { http.ListenAndServe(":"+os.Getenv("PORT"), nil) }';
const crate = (rest = '') => `[package]\nname = "shop"\n${rest}`;

test.each([
  ['Django', { 'manage.py': MANAGE }, [`web: ${RUNSERVER}`]],
  [
    'Django with uv',
    { 'manage.py': MANAGE, 'uv.lock': '', 'requirements.txt': '' },
    [`web: uv run ${RUNSERVER}`],
  ],
  [
    'Django below its environment',
    { 'backend/manage.py': MANAGE, '.venv/pyvenv.cfg': '' },
    [`backend in backend: PATH="$PWD/../.venv/bin:$PATH" ${RUNSERVER}`],
  ],
  ["a manage.py that is not Django's", { 'manage.py': 'print(1)' }, []],
  [
    'Django with Vite for its assets',
    { 'manage.py': MANAGE, 'package.json': { scripts: { dev: 'vite' } } },
    [`web: ${RUNSERVER}`, 'vite?: npm run dev -- --port $PORT --strictPort'],
  ],
  [
    'FastAPI in a package',
    { 'app/main.py': FASTAPI, 'requirements.txt': 'fastapi[standard]' },
    [`web: ${VENV} python3 -m uvicorn app.main:api ${RELOAD}`],
  ],
  [
    'FastAPI in the src layout, with a factory',
    {
      'pyproject.toml': 'uvicorn',
      'poetry.lock': '',
      'src/shop/__init__.py': '',
      'src/shop/app.py': 'import fastapi\ndef create_app() -> fastapi.FastAPI:',
    },
    [`web: poetry run python3 -m uvicorn shop.app:create_app --app-dir src --factory ${RELOAD}`],
  ],
  [
    'FastAPI without uvicorn',
    { 'main.py': FASTAPI, 'requirements.txt': 'fastapi' },
    [`web?: ${VENV} python3 -m uvicorn main:api ${RELOAD}`],
  ],
  [
    'FastAPI in backend',
    { 'backend/app/main.py': FASTAPI, 'backend/uv.lock': '' },
    [`backend in backend: uv run python3 -m uvicorn app.main:api ${RELOAD}`],
  ],
  [
    'Flask',
    { 'app.py': 'from flask import Flask\napp = Flask(__name__)' },
    [`web: python3 -m flask --app app.py:app run ${RELOAD}`],
  ],
  [
    'a Flask factory',
    {
      'setup.py': '',
      'flaskr/__init__.py':
        'from flask import Flask\ndef create_app(config=None):\n    app = Flask(__name__)',
    },
    [`web: python3 -m flask --app flaskr/__init__.py:create_app run ${RELOAD}`],
  ],
  ['a Python script', { 'main.py': 'app = make_app()' }, []],

  ['Rails', RAILS, ['web: bin/rails server --port $PORT']],
  [
    'Rails with a Procfile.dev',
    {
      ...RAILS,
      'package.json': { scripts: { dev: 'vite' } },
      Procfile: 'web: bundle exec puma',
      'Procfile.dev':
        'web: env RUBY_DEBUG_OPEN=true bin/rails server -p 3000\ncss: bin/rails tailwindcss:watch\nvite: bin/vite dev',
    },
    [
      'web: env RUBY_DEBUG_OPEN=true bin/rails server -p $PORT',
      'css (no port): bin/rails tailwindcss:watch',
      'vite-ruby: bin/vite dev',
    ],
  ],
  [
    'a Procfile.dev whose server is not called web',
    { ...RAILS, 'Procfile.dev': 'rails: bin/rails s' },
    ['rails: bin/rails s', 'web?: bin/rails server --port $PORT'],
  ],
  [
    'a Procfile.dev of watchers only',
    { ...RAILS, 'Procfile.dev': 'js: yarn build --watch' },
    ['web: bin/rails server --port $PORT', 'js (no port): yarn build --watch'],
  ],
  [
    'a Procfile alone',
    {
      Procfile:
        '# all\nrelease: ./migrate\nweb: gunicorn shop.wsgi -b 0.0.0.0:8000\n\nWorker_1:celery -A shop worker',
      'uv.lock': '',
    },
    ['web: uv run gunicorn shop.wsgi -b 0.0.0.0:$PORT', 'worker-1 (no port): uv run celery -A shop worker'],
  ],
  [
    'a Procfile beside a dev script',
    { ...NEXT, Procfile: 'web: npm start\nworker: node jobs.js' },
    ['web: npm run dev -- --port $PORT', 'procfile-web?: npm start', 'worker? (no port): node jobs.js'],
  ],
  [
    'a Procfile line that ignores PORT',
    { 'Procfile.dev': 'web: python manage.py runserver' },
    ['web: python manage.py runserver 127.0.0.1:$PORT'],
  ],
  [
    'a Procfile line that runs a script',
    { 'Procfile.dev': 'web: npm run dev', 'package.json': { scripts: { dev: 'astro dev' } } },
    ['web: npm run dev -- --port $PORT'],
  ],
  [
    'a worker with a port of its own',
    { Procfile: 'redis: redis-server --port 6380' },
    ['redis? (no port): redis-server --port 6380'],
  ],
  [
    'a Procfile that starts a folder',
    { 'Procfile.dev': 'ui: cd frontend && npm run dev', 'frontend/package.json': NEXT['package.json'] },
    ['ui: cd frontend && npm run dev -- --port $PORT', 'frontend? in frontend: npm run dev -- --port $PORT'],
  ],

  [
    'a Procfile that deploys a folder',
    { Procfile: 'web: gunicorn --chdir backend shop.wsgi', 'backend/manage.py': MANAGE },
    [`backend in backend: ${RUNSERVER}`, 'procfile-web?: gunicorn --chdir backend shop.wsgi'],
  ],
  [
    'a Procfile beside a start script',
    { Procfile: 'web: node a.js', 'package.json': { scripts: { start: 'node a.js' } } },
    ['web: node a.js'],
  ],

  ['a Go server', { 'go.mod': '', 'main.go': GO_SERVER }, ['web: go run .']],
  [
    'a Go server with a fixed port',
    { 'go.mod': '', 'main.go': 'package main\nhttp.ListenAndServe(":80", nil)' },
    ['web?: go run .'],
  ],
  ['Gin', { 'go.mod': '', 'main.go': 'package main\nr := gin.Default()\nr.Run()' }, ['web: go run .']],
  ['a Go library', { 'go.mod': '', 'a.go': 'package shop', 'gen.go': '//go:build ignore\npackage main' }, []],
  [
    'a Go server and a tool',
    { 'go.mod': '', 'cmd/shop/main.go': GO_SERVER, 'cmd/seed/main.go': 'package main' },
    ['web: go run ./cmd/shop', 'seed? (no port): go run ./cmd/seed'],
  ],
  [
    'two Go servers',
    { 'go.mod': '', 'cmd/a/main.go': GO_SERVER, 'cmd/b/main.go': GO_SERVER },
    ['a: go run ./cmd/a', 'b: go run ./cmd/b'],
  ],

  [
    'a Rust server',
    { 'Cargo.toml': crate(), 'src/main.rs': 'env::var("PORT");\nTcpListener::bind(a)' },
    ['web: cargo run'],
  ],
  [
    'Rocket',
    { 'Cargo.toml': crate('[dependencies]\nrocket = "0.5"'), 'src/main.rs': '#[launch]' },
    ['web: ROCKET_PORT=$PORT cargo run'],
  ],
  ['a Rust library', { 'Cargo.toml': crate(), 'src/lib.rs': '' }, []],
  [
    'a Cargo workspace',
    {
      'Cargo.toml': '[workspace]\nmembers = ["crates/*"]',
      'crates/http/Cargo.toml': crate('[[bin]]\nname = "serve"\npath = "src/main.rs"'),
      'crates/http/src/main.rs': 'axum::serve(a)',
      'crates/http/src/bin/seed.rs': '',
    },
    [
      'http? in crates/http: cargo run --bin=serve',
      'http-seed? in crates/http (no port): cargo run --bin=seed',
    ],
  ],
])('%s', async (_title, files, lines) => {
  expect(await linesFor(files)).toEqual(lines);
});

describe('Compose', () => {
  const compose = (db, rest = '') => `services:\n  db: { image: postgres, ${db} }\n${rest}`;

  test.each([
    ['ports: ["5432", 6379, "127.0.0.1::80", "0:81"]', '', null],
    ['ports: ["5432:5432"]', '', '${DB_PORT:-5432}'],
    ['ports: ["[::1]:5433:5432/tcp"]', '', 'port 5433'],
    ['ports: ["${HOST:-127.0.0.1}:5433:5432"]', '', 'port 5433'],
    ['ports: [{ target: 5432, published: 5434 }]', '', 'port 5434'],
    ['container_name: shop-db', '', 'container_name'],
    ['container_name: "${COMPOSE_PROJECT_NAME}-db"', '', null],
    ['network_mode: host', '', "host's network"],
    ['', 'volumes: { data: { name: shop } }', 'share its data'],
    ['', 'volumes: { data: { external: false, name: shop } }', 'share its data'],
    ['', 'include: [other.yaml]', 'includes other files'],
    ['', '  admin: { profiles: [tools], ports: ["80:80"] }', null],
    ['', '  a: &a { profiles: [x], ports: ["80:80"] }\n  b: { <<: *a, profiles: [] }', 'b publishes port 80'],
  ])('the doubt about %s %s', async (db, rest, doubt) => {
    const { guesses } = await detectIn({ 'docker-compose.yml': compose(db, rest) });
    expect(guesses.map((one) => one.doubt)).toEqual([doubt && expect.stringContaining(doubt)]);
  });

  test('a variable for a host port becomes a named port, also when its name is taken', async () => {
    const ports = 'ports: ["${DB_PORT:-5432}:5432", "127.0.0.1:$WEB_PORT:80", { published: "${MAIL}" }]';
    const found = await detectIn({ ...NEXT, 'compose.yaml': compose(ports) });
    expect(found.ports).toEqual(['db', 'compose-web', 'mail']);
    expect(found.guesses[1].definition).toEqual({
      command: 'docker compose up',
      stop: 'docker compose stop',
      port: false,
      env: { WEB_PORT: '{compose-web.port}', MAIL: '{mail.port}' },
      ready: { port: 'db', timeoutSeconds: 900 },
    });
  });

  test.each([
    [{ 'compose.yml': compose('build: ., ports: ["${PORT:-80}:80"]') }, ['web: docker compose up']],
    [
      { 'compose.yml': compose('build: .'), ...NEXT },
      ['web: npm run dev -- --port $PORT', 'compose? (no port): docker compose up'],
    ],
    [
      { 'compose.yml': compose(''), 'compose.override.yml': compose('ports: !override ["1:1"]') },
      ['compose? (no port): docker compose up'],
    ],
    [{ 'Docker-Compose.YML': compose('') }, ['compose (no port): docker compose -f Docker-Compose.YML up']],
    [{ 'compose.yml': '' }, []],
  ])('%j', async (files, lines) => {
    expect(await linesFor(files)).toEqual(lines);
  });
});
