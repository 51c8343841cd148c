// Installs an extension's dependencies, with the user's own npm and its settings.
import { rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { DroverError } from '@/lib/errors';
import { inWords } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import { withoutCredentials } from '../../../platform/git';
import type { Env } from '../../../platform/login-env';
import { start } from '../../../platform/spawning/start.mjs';
import type { Manifest } from './manifest';

const KEPT_ERROR_LENGTH = 4000;
const NPM_INSTALL = ['npm', 'install', '--omit=dev', '--no-audit', '--no-fund', '--loglevel=error'];

function npmFailed(said: string): DroverError {
  const lines = said
    .split('\n')
    .map((line) => line.replace(/^npm (error|ERR!)\s*(enoent|notarget|network|404)?/, '').trim());
  const cause = lines
    .filter((line) => line && !/complete log|^(code|errno|syscall|path) /.test(line))
    .slice(0, 4);
  const message = `npm could not install its dependencies: ${withoutCredentials(cause.join(' '))}`;
  return new DroverError('invalid_config', message, 'Try `npm install` in the package, in a shell session.');
}

interface Install {
  dir: string;
  manifest: Manifest;
  allowScripts: boolean;
  env: Env;
  signal: AbortSignal;
}

export async function installDependencies({
  dir,
  manifest,
  allowScripts,
  env,
  signal,
}: Install): Promise<void> {
  // npm would look up these even to leave them out, and `drover` is among them only for its types.
  const { devDependencies, peerDependencies, ...needed } = manifest.json;
  // Also as plain UTF-8, which is all that Node and esbuild read. It may have been a link.
  await rm(join(dir, 'package.json'));
  await writeFile(join(dir, 'package.json'), `${JSON.stringify(needed, null, 2)}\n`);
  const wanted = Object.keys({ ...manifest.dependencies, ...manifest.optionalDependencies });
  if (wanted.length === 0 && !(allowScripts && needed.scripts)) return;

  const limitMs = LIMITS.extensionInstallSeconds * 1000;
  const late = AbortSignal.timeout(limitMs);
  const over = AbortSignal.any([signal, late]);
  const ended = Promise.withResolvers<number | null>();
  // As a variable, it also reaches the npm that npm starts for a dependency from git.
  const settings = { npm_config_ignore_scripts: String(!allowScripts), npm_config_update_notifier: 'false' };
  let said = '';
  over.throwIfAborted();
  const argv = [...NPM_INSTALL, '--install-links', `--prefix=${dir}`];
  const kill = start({ argv, cwd: dir, env: { ...env, ...settings } }, (news) => {
    if ('errors' in news) said = (said + news.errors).slice(0, KEPT_ERROR_LENGTH);
    else if ('status' in news) ended.resolve(news.status);
    else if ('failure' in news) {
      const message = `The extension has dependencies, and npm did not start: ${news.failure.message}.`;
      ended.reject(new DroverError('command_not_found', message, 'Install npm, and put it on your PATH.'));
    }
  });
  over.addEventListener('abort', kill);
  const status = await ended.promise.finally(() => over.removeEventListener('abort', kill));
  if (status !== 0)
    throw npmFailed(
      late.aborted ? `It took longer than ${inWords(limitMs)}.` : said.replaceAll(`${dir}/`, ''),
    );
}
