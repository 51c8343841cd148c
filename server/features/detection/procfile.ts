// Procfile.dev and Procfile: a service for each line.
import { basename } from 'node:path';
import { LIMITS } from '@/lib/limits';
import { type Candidate, doubted } from './candidate';
import { pythonRunnerOf } from './python-runner';
import { FIXED_PORT, USES_PORT } from './shell';
import { launchOf } from './tools';
import type { Tree } from './tree';

const PYTHON_PROGRAM =
  /^(?:python[\d.]*|gunicorn|uvicorn|daphne|hypercorn|flask|fastapi|celery|rq|streamlit) /;
/** These run once, at a deployment. */
const NO_SERVICE = /^(?:release|postdeploy)$/i;

/** `others` are the other guesses for the same folder. Of two ways to run one app, only one is certain. */
export async function withProcfile(tree: Tree, dir: string, others: Candidate[]): Promise<Candidate[]> {
  const file = await tree.find(dir, 'Procfile.dev', 'Procfile');
  const lines = file ? await linesOf(tree, dir, file) : [];
  if (!file || !lines.length) return others;

  const isDev = basename(file).toLowerCase() === 'procfile.dev';
  const isApp = ({ label }: Candidate): boolean => label === undefined;
  if (!isDev && others.some((one) => isApp(one) && !one.doubt)) {
    const doubt = `${file} is usually for production, and there is a way to run the app for development.`;
    return [
      ...others,
      ...lines.map((line) => doubted({ ...line, label: line.label ?? 'procfile-web' }, doubt)),
    ];
  }
  if (!lines.some(isApp))
    return [
      ...others.map((one) =>
        one.kind === 'Rails' ? one : doubted(one, isDev ? `${file} may start this too.` : undefined),
      ),
      ...lines,
    ];
  const rest = others.filter((one) => !isApp(one));
  return [...lines, ...rest.map((one) => doubted(one, `${file} may start this too.`))];
}

async function linesOf(tree: Tree, dir: string, file: string): Promise<Candidate[]> {
  const found = new Map<string, Candidate>();
  for (const [index, raw] of ((await tree.read(file)) ?? '').split('\n').entries()) {
    const line = raw.trim();
    if (!line || line.startsWith('#')) continue;
    const [, name, command] =
      /^([\w-]+)[ \t]*:[ \t]*(\S.*)$/.exec(line.slice(0, LIMITS.serviceCommandChars * 2)) ?? [];
    if (!name || !command)
      tree.report(
        `${file}, line ${index + 1}: this is not a name and a command.`,
        'Write it like "web: npm start", or put # before it.',
      );
    else if (!NO_SERVICE.test(name) && found.size <= LIMITS.services)
      found.set(name.toLowerCase(), {
        kind: 'Procfile',
        dir,
        evidence: [{ file, text: line }],
        ...(await serviceOf(tree, dir, name, command)),
      });
  }
  return [...found.values()];
}

async function serviceOf(
  tree: Tree,
  dir: string,
  name: string,
  given: string,
): Promise<Pick<Candidate, 'label' | 'definition' | 'doubt'>> {
  // Vite Ruby and its Rails app both read VITE_RUBY_PORT, which a service of this name sets for all.
  if (/^(?:bin\/|bundle exec )vite dev$/.test(given))
    return { label: 'vite-ruby', definition: { command: given } };

  const isWeb = name.toLowerCase() === 'web';
  const serves = isWeb || USES_PORT.test(given) || launchOf(given).tool !== undefined;
  // Unlike a script, this line is run as it stands, so a number in it can be replaced.
  const canReplace = serves && !USES_PORT.test(given) && !given.includes("'");
  const line = canReplace ? given.replace(FIXED_PORT, '$1$$PORT') : given;
  const { flags, doubt } = launchOf(line);
  const prefix = PYTHON_PROGRAM.test(line) ? (await pythonRunnerOf(tree, dir)).prefix : '';
  // An assignment before a command would not reach the ones after it.
  const before = prefix.startsWith('PATH=') && /[;&|]/.test(line) ? `export ${prefix.trim()}; ` : prefix;
  return {
    label: isWeb ? undefined : name,
    definition: { command: `${before}${line}${flags ? ` ${flags}` : ''}`, ...(!serves && { port: false }) },
    doubt,
  };
}
