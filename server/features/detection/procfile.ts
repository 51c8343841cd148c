// Procfile.dev and Procfile: a service for each line.
import { basename, dirname } from 'node:path';
import { LIMITS } from '@/lib/limits';
import { type Candidate, doubted } from './candidate';
import { scriptArguments } from './node-manager';
import { readPackage, RUNS_SCRIPT } from './node-package';
import { pythonRunnerOf } from './python-runner';
import { FIXED_PORT, USES_PORT } from './shell';
import { type Launch, launchOf } from './tools';
import type { Tree } from './tree';

const PYTHON_PROGRAM =
  /^(?:python[\d.]*|gunicorn|uvicorn|daphne|hypercorn|flask|fastapi|celery|rq|streamlit) /;
/** These run once, at a deployment. */
const NO_SERVICE = /^(?:release|postdeploy)$/i;

/** Vite Ruby and its Rails app both read VITE_RUBY_PORT, which a service of this name sets for all. */
const VITE_RUBY = 'vite-ruby';

export const isForProduction = ({ kind, evidence }: Candidate): boolean =>
  kind === 'Procfile' && basename(evidence[0]?.file ?? '').toLowerCase() === 'procfile';

export function besideDevelopment(line: Candidate): Candidate {
  const doubt = 'A Procfile is usually for production, and there is a way to run the app for development.';
  return { ...line, label: line.label ?? 'procfile-web', doubt };
}

/** `others` are the other guesses for the same folder. Of two ways to run one app, only one is certain. */
export async function withProcfile(tree: Tree, dir: string, others: Candidate[]): Promise<Candidate[]> {
  const file = await tree.find(dir, 'Procfile.dev', 'Procfile');
  const lines = file ? await linesOf(tree, dir, file) : [];
  if (!lines.length) return others;

  if (lines.some(isForProduction)) {
    if (others.some(({ doubt, runsOthers }) => !doubt || runsOthers))
      return [...others, ...lines.map(besideDevelopment)];
    // A start script is what the web line runs anyway.
    const hasWeb = lines.some(({ label }) => !label);
    return [
      ...lines,
      ...others.filter(({ definition }) => !hasWeb || !definition.command.endsWith(' run start')),
    ];
  }
  if (!lines.some(({ label, definition }) => definition.port !== false && label !== VITE_RUBY))
    return [...others, ...lines];
  const rest = lines.some(({ label }) => !label) ? others.filter(({ label }) => label) : others;
  return [...lines, ...rest.map((one) => doubted(one, `${file} may start this too.`))];
}

async function linesOf(tree: Tree, dir: string, file: string): Promise<Candidate[]> {
  const lines = ((await tree.read(file)) ?? '').split('\n').map((line) => line.trim());
  const meant = [...lines.entries()].filter(([, line]) => line && !line.startsWith('#'));
  const found = new Map<string, Candidate>();
  // More than fit, so that the limit is met, and told, in one place.
  for (const [index, line] of meant.slice(0, LIMITS.services * 2)) {
    const [, name, command] =
      /^([\w-]+)[ \t]*:[ \t]*(\S.*)$/.exec(line.slice(0, LIMITS.serviceCommandChars * 2)) ?? [];
    if (!name || !command)
      tree.report(
        `${file}, line ${index + 1}: this is not a name and a command.`,
        'Write it like "web: npm start", or put # before it.',
      );
    else if (!NO_SERVICE.test(name))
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
  if (/^(?:bin\/|bundle exec )vite dev$/.test(given))
    return { label: VITE_RUBY, definition: { command: given } };

  const isWeb = name.toLowerCase() === 'web';
  const serves = isWeb || USES_PORT.test(given) || (await launchOfLine(tree, dir, given)).tool !== undefined;
  // Unlike a script, this line is run as it stands, so a number in it can be replaced.
  const canReplace = serves && !USES_PORT.test(given) && !given.includes("'");
  const line = canReplace ? given.replace(FIXED_PORT, '$1$$PORT') : given;
  const { flags, doubt } = await launchOfLine(tree, dir, line);
  const prefix = PYTHON_PROGRAM.test(line) ? (await pythonRunnerOf(tree, dir)).prefix : '';
  // An assignment before a command would not reach the ones after it.
  const before = prefix.startsWith('PATH=') && /[;&|]/.test(line) ? `export ${prefix.trim()}; ` : prefix;
  return {
    label: isWeb ? undefined : name,
    definition: { command: `${before}${line}${flags ? ` ${flags}` : ''}`, ...(!serves && { port: false }) },
    doubt,
  };
}

/** For a line such as `cd ui && npm run dev`, it is the script that says how the port is given. */
async function launchOfLine(tree: Tree, dir: string, line: string): Promise<Launch> {
  const [, folder = '.', command = ''] = /^(?:cd (\S+) && )?(.*)$/.exec(line) ?? [];
  const [, manager, name] = RUNS_SCRIPT.exec(command) ?? [];
  const file = name && (await tree.find(dir, `${folder}/package.json`));
  const script = name && file && (await readPackage(tree, dirname(file)))?.scripts.get(name);
  if (!manager || !script) return launchOf(line);
  const launch = launchOf(script);
  return { ...launch, flags: scriptArguments(manager, launch.flags).trim() };
}
