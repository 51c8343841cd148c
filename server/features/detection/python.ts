// Django, FastAPI and Flask.
import { basename, dirname, relative } from 'node:path';
import { type Candidate, type Evidence, firstSighting, present, sighting } from './candidate';
import { pythonRunnerOf } from './python-runner';
import { quote, quotePath } from './shell';
import type { Tree } from './tree';

interface App {
  kind: string;
  /** What follows `python3`. */
  args: string;
  evidence: Evidence;
  doubt?: string;
}

const MANIFESTS = ['pyproject.toml', 'requirements.txt', 'Pipfile', 'setup.py'];
const ENTRIES = ['main', 'app', 'server', 'api', 'application', 'asgi', 'wsgi', 'run', '__init__'];
const PACKAGES = 10;
const INSTANCE =
  /^([A-Za-z_]\w*)(?: *: *[\w.]+)? *= *(?:(?:fastapi\.|flask\.)?(?:FastAPI|Flask)|(?:create|make|get)_app\w*)\(/m;
const FACTORY = /^def ((?:create|make)_app)\( *(?:\)|\*|\w+(?: *:[^=,)\n]{1,80})? *=)/m;

export async function detectPython(tree: Tree, dir: string): Promise<Candidate[]> {
  const app = (await djangoIn(tree, dir)) ?? (await moduleIn(tree, dir));
  if (!app) return [];
  const { prefix, evidence } = await pythonRunnerOf(tree, dir);
  const definition = { command: `${prefix}python3 ${app.args}` };
  return [{ kind: app.kind, dir, definition, evidence: present(app.evidence, evidence), doubt: app.doubt }];
}

async function djangoIn(tree: Tree, dir: string): Promise<App | undefined> {
  const file = await tree.find(dir, 'manage.py');
  const evidence =
    file && sighting(file, (await tree.read(file)) ?? '', /DJANGO_SETTINGS_MODULE|\bdjango\.core\b/);
  if (!file || !evidence) return undefined;
  return { kind: 'Django', args: `${quotePath(basename(file))} runserver 127.0.0.1:$PORT`, evidence };
}

async function moduleIn(tree: Tree, dir: string): Promise<App | undefined> {
  for (const file of await entryFiles(tree, dir)) {
    const text = await tree.skim(file);
    const framework = /^(?:from|import) (fastapi|flask)\b/m.exec(text)?.[1];
    if (!framework) continue;
    const sign = INSTANCE.test(text) ? INSTANCE : FACTORY;
    const [evidence, name] = [sighting(file, text, sign), sign.exec(text)?.[1]];
    if (!evidence || !name) continue;

    const path = relative(`/${dir}`, `/${file}`);
    if (framework === 'flask') {
      const app = quotePath(`${path}:${name}`);
      return { kind: 'Flask', args: `-m flask --app ${app} run --reload --port $PORT`, evidence };
    }
    const parts = path.replace(/(\/__init__)?\.py$/i, '').split('/');
    // In the src layout, src is no part of a module's name.
    const inSrc = parts[0] === 'src' && parts.length > 2 && !(await tree.find(dir, 'src/__init__.py'));
    const options = present(inSrc ? '--app-dir src' : undefined, sign === FACTORY ? '--factory' : undefined);
    const target = quote(`${parts.slice(inSrc ? 1 : 0).join('.')}:${name}`);
    const args = ['-m uvicorn', target, ...options, '--reload --port $PORT'].join(' ');
    return { kind: 'FastAPI', args, evidence, doubt: await uvicornDoubt(tree, dir) };
  }
  return undefined;
}

async function entryFiles(tree: Tree, dir: string): Promise<string[]> {
  const places = [dir];
  if (dir === '.' || (await tree.find(dir, ...MANIFESTS, 'app'))) {
    const src = await tree.find(dir, 'src');
    const isProject = Boolean(await tree.find(dir, ...MANIFESTS));
    for (const folder of [
      ...(await tree.folders(dir)),
      ...(src && isProject ? await tree.folders(src) : []),
    ]) {
      const name = basename(folder);
      if (
        places.length > PACKAGES ||
        !/^[A-Za-z]\w*$/.test(name) ||
        /^(tests?|examples?|docs?|node_modules)$/i.test(name)
      )
        continue;
      const isPackage = /^(app|src)$/.test(name) || (isProject && (await tree.find(folder, '__init__.py')));
      if (isPackage && !(await tree.find(folder, ...MANIFESTS))) places.push(folder);
    }
  }
  const files: (string | undefined)[] = [];
  for (const place of places) for (const name of ENTRIES) files.push(await tree.find(place, `${name}.py`));
  // A package is started from the folder above it.
  return present(...files).filter((file) => dirname(file) !== dir || basename(file) !== '__init__.py');
}

async function uvicornDoubt(tree: Tree, dir: string): Promise<string | undefined> {
  const files: (string | undefined)[] = [];
  for (const name of [...MANIFESTS, 'requirements-dev.txt']) files.push(await tree.find(dir, name));
  const manifests = present(...files);
  const brings = /uvicorn|fastapi\[(?:standard|all)|fastapi.{0,80}extras|^-r /im;
  if (!manifests.length || (await firstSighting(tree, manifests, brings))) return undefined;
  return `It is run with uvicorn, which ${manifests[0]} does not list.`;
}
