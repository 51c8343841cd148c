// Runs the system's ssh against a pod, as the server's own user. Scripts and their secrets go by stdin.
import { randomUUID } from 'node:crypto';
import { mkdir, readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { PodRow } from '@/db/schema';
import { DroverError } from '@/lib/errors';
import type { Platform } from '../../../platform';
import { writePrivateFile } from '../../../platform/files';
import {
  type ChildProcessWithoutNullStreams,
  type Program,
  spawnWithInput,
} from '../../../platform/isolation/programs';
import { apart } from '../../../platform/isolation/scope';
import { findExecutable } from '../../../platform/login-env';
import { parseSshCommand } from './command';
import { ScriptFailure, sshFailure } from './failure';

/** The key is known by this name, so it still holds when a vendor moves the machine to another address. */
const ALIAS = 'drover-pod';
const SSH_FAILED = 255;
/** Above the time that a model gets to stop. */
const RUN_MS = 90_000;
const OUTPUT_CHARS = 4 * 1024 * 1024;

/** They come first, and so win over the user's own config. */
const ALWAYS = [
  ...[
    'BatchMode=yes',
    'ConnectTimeout=15',
    'ServerAliveInterval=10',
    'ServerAliveCountMax=3',
    'LogLevel=INFO',
  ],
  // A shared connection would have been checked against other keys.
  ...['ControlMaster=no', 'ControlPath=none', `HostKeyAlias=${ALIAS}`, 'GlobalKnownHostsFile=/dev/null'],
  ...['CheckHostIP=no', 'UpdateHostKeys=no', 'VerifyHostKeyDNS=no', 'NoHostAuthenticationForLocalhost=no'],
  ...['ForwardAgent=no', 'ForwardX11=no', 'PermitLocalCommand=no', 'RemoteCommand=none'],
];
const NO_FORWARDS = ['-o', 'ClearAllForwardings=yes'];

type Target = Pick<PodRow, 'id' | 'ssh' | 'hostKey'>;

export interface Ssh {
  /** Where this node keeps its files about pods. */
  dir: string;
  /** `remote` is read by the pod's login shell, so it must be fixed text. */
  terminal(pod: Target, remote: string): Promise<Program>;
  tunnel(pod: Target, localPort: number, remotePort: number): Promise<Program>;
  /** Gives what the script printed. */
  run(pod: Target, script: string): Promise<string>;
  /** The script's own stdin stays open until the caller ends it. */
  open(pod: Target, script: string): Promise<Running>;
  /** The host key that it shows now. No login is tried. */
  offeredKey(pod: Target): Promise<string>;
  forget(podId: string): Promise<void>;
}

interface Running {
  child: ChildProcessWithoutNullStreams;
  /** Resolves when it has ended, with the error if it failed. */
  ended: Promise<DroverError | undefined>;
}

/** The value of an option, which ssh splits at spaces and fills in at `%`. */
const pathValue = (path: string): string => `"${path.replaceAll('%', '%%').replace(/["\\]/g, '\\$&')}"`;

function start(node: string, podId: string, program: Program, script: string): Running {
  // Detached, or a jump host could ask its questions on the server's terminal.
  const child = apart(() => spawnWithInput(program, { detached: true }));
  const failure = (words: string): DroverError => sshFailure(node, podId, words);
  let said = '';
  child.stderr.setEncoding('utf8').on('data', (text: string) => (said = (said + text).slice(-8192)));
  // The shell reads all of the braces before it runs any of it, so a script that is cut short does nothing.
  child.stdin.on('error', () => undefined).write(`{\n${script}\nexit\n}\n`);
  const ended = new Promise<DroverError | undefined>((resolve) => {
    child.on('error', (error) => resolve(failure(error.message)));
    child.on('close', (code) => {
      if (code === 0) return resolve(undefined);
      if (child.killed) return resolve(failure('timed out'));
      if (code === SSH_FAILED || code === null) return resolve(failure(said));
      resolve(new ScriptFailure(podId, said.trim() || `exit code ${code}.`));
    });
  });
  return { child, ended };
}

async function finish({ child, ended }: Running): Promise<string> {
  let output = '';
  child.stdout
    .setEncoding('utf8')
    .on('data', (text: string) => (output = (output + text).slice(-OUTPUT_CHARS)));
  child.stdin.end();
  const timer = setTimeout(() => child.kill('SIGKILL'), RUN_MS);
  const error = await ended.finally(() => clearTimeout(timer));
  if (error) throw error;
  return output;
}

export function createSsh({ cluster, config, loginEnv }: Platform): Ssh {
  const dir = join(config.paths.dir, 'pods');
  const keyFile = (name: string): string => join(dir, `${name}.known_hosts`);

  async function program(pod: Target, file: string, own: string[], remote: string[]): Promise<Program> {
    const env = await loginEnv.ofServer();
    const cwd = env.HOME ?? '/';
    const ssh = await apart(() => findExecutable('ssh', env, cwd));
    if (!ssh)
      throw new DroverError('command_not_found', 'ssh is not installed.', "Install OpenSSH's client.");
    const { host, options } = parseSshCommand(pod.ssh);
    const given = options.map(([name, value]) =>
      name.endsWith('File')
        ? `${name}=${pathValue(value.replace(/^(~|\$HOME)(?=\/)/, () => cwd))}`
        : `${name}=${value}`,
    );
    const settings = [...ALWAYS, `UserKnownHostsFile=${pathValue(file)}`, ...given];
    const argv = [ssh, ...own, ...settings.flatMap((setting) => ['-o', setting]), '--', host, ...remote];
    return { argv, cwd, env: { ...env, SSH_ASKPASS_REQUIRE: 'never' } };
  }

  async function checked(pod: Target, own: string[], ...remote: string[]): Promise<Program> {
    if (!pod.hostKey)
      throw new DroverError(
        'conflict',
        `The host key of the pod ${pod.id} has not been confirmed.`,
        'Do that on the Pods page, or with `drover pods fingerprint` and `drover pods trust`.',
      );
    const [file, line] = [keyFile(pod.id), `${ALIAS} ${pod.hostKey}\n`];
    if ((await readFile(file, 'utf8').catch(() => '')) !== line) {
      await mkdir(dir, { recursive: true, mode: 0o700 });
      await writePrivateFile(file, line);
    }
    return program(pod, file, [...own, '-o', 'StrictHostKeyChecking=yes'], remote);
  }

  const open: Ssh['open'] = async (pod, script) =>
    start(cluster.self.name, pod.id, await checked(pod, ['-T', ...NO_FORWARDS], 'sh -s'), script);

  return {
    dir,
    open,
    run: async (pod, script) => finish(await open(pod, script)),
    // Without an escape character, or `~C` in the terminal could open ports on this machine.
    terminal: (pod, remote) => checked(pod, ['-tt', '-e', 'none', ...NO_FORWARDS], remote),
    tunnel: (pod, localPort, remotePort) =>
      checked(pod, [
        ...['-N', '-o', 'ExitOnForwardFailure=yes', '-o', 'ClearAllForwardings=no'],
        ...['-L', `127.0.0.1:${localPort}:127.0.0.1:${remotePort}`],
      ]),
    forget: (podId) => rm(keyFile(podId), { force: true }),

    // Not ssh-keyscan, which knows nothing of the user's config or of jump hosts.
    async offeredKey(pod) {
      const file = keyFile(`.${randomUUID()}`);
      const own = ['StrictHostKeyChecking=accept-new', 'PreferredAuthentications=none', 'HashKnownHosts=no'];
      await mkdir(dir, { recursive: true, mode: 0o700 });
      const asking = await program(
        pod,
        file,
        ['-T', ...NO_FORWARDS, ...own.flatMap((one) => ['-o', one])],
        ['true'],
      );
      const refusal: unknown = await finish(start(cluster.self.name, pod.id, asking, ':')).catch(
        (error: unknown) => error,
      );
      const learnt = await readFile(file, 'utf8').catch(() => '');
      await rm(file, { force: true });
      const key = /^\S+ (\S+ \S+)/.exec(learnt)?.[1];
      if (key) return key;
      throw refusal instanceof Error
        ? refusal
        : sshFailure(cluster.self.name, pod.id, 'it showed no host key');
    },
  };
}
