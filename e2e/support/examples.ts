// Runs the `sh` blocks of a page of the docs. docs/development.md has the convention.
import { execFile } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { CHECKOUT, type Drover } from './drover';

const DOCS = join(CHECKOUT, 'docs');
const DEFAULT_ADDRESS = 'http://127.0.0.1:4180';

/** What each page finds in its project. */
export const PROJECT_FILES = {
  'README.md': '# Shop\n',
  'package.json': JSON.stringify({ name: 'shop', scripts: { test: 'echo 12 tests passed' } }),
  'web.js': "require('http').createServer((_, answer) => answer.end('Shop')).listen(process.env.PORT);\n",
  'drover.toml': '[services.web]\ncommand = "node web.js"\n',
};

/** Every other line is left empty, so that bash's line numbers are the page's. */
export function scriptOf(markdown: string) {
  let inside: { runs: boolean; indent: number } | undefined;
  const lines = markdown.split(/\r?\n/).map((line) => {
    const [, indent, info] = /^( *)```(.*)$/.exec(line) ?? [];
    if (info === undefined) return inside?.runs ? line.slice(inside.indent) : '';
    inside = inside ? undefined : { runs: info.trim() === 'sh', indent: indent.length };
    return '';
  });
  return lines.join('\n');
}

export function pagesWithExamples() {
  return readdirSync(DOCS)
    .filter((name) => name.endsWith('.md'))
    .map((page) => ({ page, script: scriptOf(readFileSync(join(DOCS, page), 'utf8')) }))
    .filter(({ script }) => script.trim());
}

/** Fails if a command does, or if the texts after `# →` do not come in the output, in their order. */
export async function runExamples(drover: Drover, page: string, script: string) {
  const cwd = drover.repository(join('code', page.replace(/\.md$/, '')), PROJECT_FILES);
  await drover.api.call('projects.create', { path: cwd });
  const strict = `set -euo pipefail; exec 2>&1 </dev/null; trap 'echo "${page}, line $LINENO, has failed."' ERR; `;
  const path = drover.write(`${page}.sh`, strict + script.replaceAll(DEFAULT_ADDRESS, drover.url));
  // The pages speak of the default data folder. A login on one must not redirect the others.
  const env = { ...drover.env, DROVER_DATA_DIR: undefined, XDG_CONFIG_HOME: join(drover.dir, page) };
  const output = await new Promise<string>((resolve, reject) =>
    execFile('bash', [path], { cwd, env, timeout: 80_000 }, (error, stdout) =>
      error ? reject(new Error(`The examples of ${page} have failed:\n${stdout}`)) : resolve(stdout),
    ),
  );
  let from = 0;
  for (const [, promised] of script.matchAll(/# → (.+)$/gm)) {
    const at = output.indexOf(promised, from);
    if (at < 0)
      throw new Error(`${page} promises "${promised}", but from there on it prints:\n${output.slice(from)}`);
    from = at + promised.length;
  }
}
