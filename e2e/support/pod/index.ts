// A GPU machine for a test: a real sshd on loopback, with stand-ins for nvidia-smi, uv and vllm.
// bubblewrap gives it a user, a home and processes of its own, so it needs nothing of this machine's ssh.
import { type ChildProcess, execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { provideBubblewrap } from '../bubblewrap';
import type { Drover } from '../drover';
import { provideProgram } from '../program';
import { until } from '../until';

export const H100 = '81559, 4, NVIDIA H100 80GB HBM3';

const VLLM = `#!/bin/sh
[ "$1" = --version ] && { echo 'INFO 12-24 10:00:00 Detected platform cuda.'; echo VERSION; exit; }
exec '${process.execPath}' '${join(import.meta.dirname, 'vllm.mjs')}' "$@"
`;
/** It waits for a line on its terminal while the file `installing` is there, and fails while `no-network` is. */
const UV = `#!/bin/sh
echo "$*" >>"$HOME/uv-calls"
for last; do :; done
[ "$1" = venv ] && { mkdir -p "$last/bin" && cp /bin/true "$last/bin/python"; exit; }
[ -e "$HOME/no-network" ] && { echo 'error: Failed to fetch'; exit 2; }
[ -e "$HOME/installing" ] && { echo 'Downloading torch'; read -r line; }
version=$(echo "$5" | sed -n 's/^vllm==//p')
sed "s/VERSION/\${version:-0.11.0}/" "$HOME/vllm.in" >"$(dirname "$4")/vllm" && chmod +x "$(dirname "$4")/vllm"
`;

/** Gives the programs, or else why there can be no pod here. */
export function provideSshd(): { sshd?: string; bwrap?: string; lack?: string } {
  const { bwrap, lack } = provideBubblewrap();
  if (lack) return { lack };
  const sshd = provideProgram('sshd', 'openssh');
  return sshd ? { sshd, bwrap } : { lack: 'sshd is not installed, and micromamba could not install it' };
}

export class TestPod {
  readonly dir = realpathSync(mkdtempSync(join(tmpdir(), 'drover-pod-')));
  readonly home = join(this.dir, 'home');
  port = 0;
  private machine?: ChildProcess;
  private sshd = '';

  constructor(gpus = [H100, H100]) {
    this.write('bin/nvidia-smi', '#!/bin/sh\nexec cat "$HOME/gpus"\n', 0o755);
    this.write('bin/uv', UV, 0o755);
    this.write('vllm.in', VLLM);
    // As on rented machines, whose start-up files greet even a script.
    this.write('.bashrc', `PATH="$HOME/bin:/usr/bin:/bin"\necho Welcome to your GPU\n`);
    this.write('../etc/passwd', `gpu:x:1000:1000::${this.home}:/bin/bash\n`);
    this.write('../etc/group', 'gpu:x:1000:\n');
    this.setGpus(gpus);
  }

  /** As a vendor prints it. */
  get ssh() {
    return `ssh gpu@127.0.0.1 -p ${this.port} -i ~/.ssh/gpu-key`;
  }

  /** As ssh-keygen gives it. */
  get fingerprint() {
    return this.keygen('-lf', join(this.dir, 'host-key.pub')).split(' ')[1];
  }

  private keygen(...args: string[]) {
    const beside = join(dirname(this.sshd), 'ssh-keygen');
    return execFileSync(existsSync(beside) ? beside : 'ssh-keygen', args, { encoding: 'utf8' });
  }

  private makeKey(path: string) {
    for (const file of [path, `${path}.pub`]) rmSync(file, { force: true });
    this.keygen('-q', '-t', 'ed25519', '-N', '', '-f', path);
    return readFileSync(`${path}.pub`, 'utf8');
  }

  /** Lets that Drover in. Its ssh gets a config of its own, since ssh finds the real home whatever HOME says. */
  admit(drover: Drover, { authorized = true } = {}) {
    const config = drover.write(
      '.ssh/config',
      `IdentitiesOnly yes\nIdentityAgent none\nIdentityFile none\nGlobalKnownHostsFile /dev/null
UserKnownHostsFile ${drover.home}/.ssh/known_hosts\n`,
    );
    const beside = join(dirname(this.sshd), 'ssh');
    const ssh = existsSync('/usr/bin/ssh') ? '/usr/bin/ssh' : beside;
    const wrapper = `#!/bin/sh\necho "$*" >>"$HOME/ssh-calls"\nexec '${ssh}' -F '${config}' "$@"\n`;
    writeFileSync(join(drover.bin, 'ssh'), wrapper, { mode: 0o755 });
    const key = this.makeKey(join(drover.home, '.ssh/gpu-key'));
    if (authorized) writeFileSync(join(this.dir, 'authorized_keys'), key, { flag: 'a' });
  }

  async start({ newKey = false, newPort = false, settings = '' } = {}) {
    const { sshd, bwrap } = provideSshd();
    this.sshd = sshd!;
    if (newKey || !this.port) this.makeKey(join(this.dir, 'host-key'));
    if (newPort || !this.port) {
      const probe = createServer().listen(0, '127.0.0.1');
      await once(probe, 'listening');
      this.port = (probe.address() as AddressInfo).port;
      await once(probe.close(), 'close');
    }
    const config = this.write(
      '../sshd_config',
      `${settings}\nListenAddress 127.0.0.1:${this.port}\nHostKey ${this.dir}/host-key\nPidFile none
AuthorizedKeysFile ${this.dir}/authorized_keys\nStrictModes no\nPasswordAuthentication no\nKbdInteractiveAuthentication no\n`,
    );
    // From 9.8, sshd would shut out an address whose logins fail, as some do here on purpose.
    const isLenient = spawnSync(sshd!, ['-G', '-f', config], { encoding: 'utf8' }).stdout.match(
      /persourcepenalties/i,
    );
    mkdirSync(join(this.dir, 'volume'), { recursive: true });
    const box = [
      ...['--unshare-user', '--unshare-pid', '--uid', '1000', '--gid', '1000', '--die-with-parent'],
      ...['--ro-bind', '/', '/', '--bind', this.dir, this.dir, '--proc', '/proc', '--dev', '/dev'],
      ...['--tmpfs', join(this.dir, 'volume')],
      // The whole folder: a mount on /etc/passwd alone ends when another test's useradd replaces that file.
      ...['--bind', join(this.dir, 'etc'), '/etc'],
      ...['/etc/alternatives', '/etc/ld.so.cache'].flatMap((path) => ['--ro-bind-try', path, path]),
    ];
    const own = ['-D', '-e', '-f', config, ...(isLenient ? ['-o', 'PerSourcePenalties=no'] : [])];
    let said = '';
    this.machine = spawn(bwrap!, [...box, sshd!, ...own], { env: {} });
    this.machine.stderr!.on('data', (text) => (said += text));
    await until(
      () => `sshd to listen, which says: ${said}`,
      () => said.includes('Server listening'),
    );
    return this;
  }

  /** Like a power cut: all that runs there ends, and its files stay. */
  async stop() {
    if (!this.machine || this.machine.exitCode !== null || this.machine.signalCode) return;
    const closed = once(this.machine, 'close');
    this.machine.kill('SIGKILL');
    await closed;
  }

  async dispose() {
    await this.stop();
    rmSync(this.dir, { recursive: true, force: true, maxRetries: 5 });
  }

  /** What runs there, by the pids of this machine. */
  processes() {
    const lines = execFileSync('ps', ['-eww', '-o', 'pid=,ppid=,args='], { encoding: 'utf8' }).split('\n');
    const all = lines.map((line) => /(\d+) +(\d+) (.*)/.exec(line) ?? []);
    const below = (parent: string): { pid: number; command: string }[] =>
      all.flatMap(([, pid, ppid, command]) =>
        ppid === parent ? [{ pid: Number(pid), command }, ...below(pid)] : [],
      );
    return below(String(this.machine!.pid));
  }

  /** Cuts every ssh connection. */
  dropConnections() {
    const sessions = this.processes().filter(({ command }) => /^sshd(-session)?: gpu/.test(command));
    for (const { pid } of sessions) spawnSync('kill', ['-KILL', String(pid)]);
    return sessions.length;
  }

  /** Each is `TOTAL, USED, NAME`, in MiB. */
  setGpus(gpus: string[]) {
    this.write('gpus', gpus.map((gpu, index) => `${index}, ${gpu}\n`).join(''));
  }

  write(path: string, content: string | Uint8Array = '', mode = 0o644) {
    const full = join(this.home, path);
    mkdirSync(dirname(full), { recursive: true });
    writeFileSync(full, content, { mode });
    return full;
  }

  remove(path: string) {
    rmSync(join(this.home, path), { force: true });
  }

  lines(path: string) {
    const full = join(this.home, path);
    return existsSync(full) ? readFileSync(full, 'utf8').split('\n').filter(Boolean) : [];
  }

  /** The arguments and environment of the latest vllm with this name. */
  started(name: string) {
    return this.lines('starts')
      .map((line) => JSON.parse(line))
      .findLast((one) => one.name === name);
  }
}
