// Asks a short-lived pi which providers and models it has. It is given none of Drover's keys.
import { spawn } from 'node:child_process';
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { z } from 'zod';
import { DroverError } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import type { Env } from '../../platform/login-env';
import { KEY_VARIABLE } from './pi-files';

const catalogue = z.object({
  providers: z.array(
    z.object({
      name: z.string(),
      label: z.string(),
      login: z.object({ source: z.string().optional(), label: z.string().optional() }),
      models: z.array(
        z.object({
          id: z.string(),
          name: z.string(),
          api: z.string(),
          baseUrl: z.string(),
          reasoning: z.boolean(),
          usable: z.boolean(),
        }),
      ),
    }),
  ),
  chosen: z.string().nullable(),
  problem: z.string().nullable(),
});
export type Catalogue = z.infer<typeof catalogue>;

const FLAGS =
  '--mode rpc --offline --no-session --no-mcp --no-skills --no-prompt-templates --no-context-files'.split(
    ' ',
  );

/** pi's RPC mode lists only the models that have a key, and not where the key is from. */
const extension = (answerPath: string, pretend: string | undefined): string => `
import { writeFileSync } from 'node:fs';
export default function (pi) {
  const pretend = ${JSON.stringify(pretend)};
  if (pretend) pi.registerProvider(pretend, { apiKey: 'none' });
  pi.on('session_start', (_, { modelRegistry: registry, model }) => {
    const idOf = ({ provider, id }) => provider + '/' + id;
    const usable = new Set(registry.getAvailable().map(idOf));
    const providers = [...Map.groupBy(registry.getAll(), ({ provider }) => provider)].map(([name, models]) => ({
      name,
      label: registry.getProviderDisplayName(name),
      login: registry.getProviderAuthStatus(name),
      models: models.map((one) => ({
        id: one.id,
        name: one.name ?? one.id,
        api: one.api,
        baseUrl: one.baseUrl ?? '',
        reasoning: !!one.reasoning,
        usable: usable.has(idOf(one)),
      })),
    }));
    const chosen = model && usable.has(idOf(model)) ? idOf(model) : null;
    const answer = { providers, chosen, problem: registry.getError() ?? null };
    writeFileSync(${JSON.stringify(answerPath)}, JSON.stringify(answer));
    process.exit(0);
  });
}`;

/** Gives how it ended. What it printed is left out, since it may quote a file with keys. */
function run([program = '', ...args]: string[], env: Env, cwd: string): Promise<string> {
  return new Promise((done) => {
    const timeout = LIMITS.piAnswerSeconds * 1000;
    // Its input stays open, so it goes if the server does.
    spawn(program, args, {
      ...{ cwd, timeout, killSignal: 'SIGKILL', env: env as NodeJS.ProcessEnv },
      stdio: ['pipe', 'ignore', 'ignore'],
    })
      .on('error', ({ message }) => done(`could not be started (${message})`))
      .on('exit', (code) => done(code === null ? 'did not answer in time' : `ended with code ${code}`));
  });
}

/** With `pretend`, it answers as if a key for that provider were all that it had. */
export async function askPi(argv: string[], env: Env, pretend?: string): Promise<Catalogue> {
  const dir = await mkdtemp(join(tmpdir(), 'drover-pi-'));
  try {
    const [script, answer] = [join(dir, 'ask.mjs'), join(dir, 'answer.json')];
    await writeFile(script, extension(answer, pretend));
    const keyless = Object.fromEntries(Object.entries(env).filter(([name]) => !KEY_VARIABLE.test(name)));
    const itsEnv = pretend ? { ...keyless, PI_CODING_AGENT_DIR: dir } : env;
    const end = await run([...argv, ...FLAGS, '-e', script], itsEnv, dir);
    return await readFile(answer, 'utf8')
      .then((text) => catalogue.parse(JSON.parse(text)))
      .catch(() => {
        const hint = 'Run `pi --list-models` in a terminal to see why. An old pi may need updating.';
        throw new DroverError('agent_not_ready', `pi ${end} when asked for its models.`, hint);
      });
  } finally {
    await rm(dir, { recursive: true, force: true });
  }
}
