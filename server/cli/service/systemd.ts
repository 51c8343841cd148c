// Drover as a unit of systemd.
import { homedir } from 'node:os';
import { join } from 'node:path';
import { type Manager, MARK, type Unit } from './manager';

/** systemd expands `%` even inside quotes. */
function quoted(word: string): string {
  const escaped = word
    .replace(/["\\]/g, '\\$&')
    .replace(/[\x00-\x1f\x7f]/g, (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, '0')}`)
    .replaceAll('%', '%%');
  return /^[\w@+=:,./-]+$/.test(word) ? word : `"${escaped}"`;
}

function text({ argv: [program = '', ...args], env, account }: Unit): string {
  // It expands `$` in a command's arguments, and nowhere else.
  const command = [program, ...args.map((word) => word.replaceAll('$', () => '$$'))];
  const lines = [
    `# ${MARK}`,
    '[Unit]',
    'Description=Drover',
    ...(account ? ['Wants=network-online.target', 'After=network-online.target'] : []),
    '',
    '[Service]',
    `ExecStart=${command.map(quoted).join(' ')}`,
    ...(account ? [`User=${account}`] : []),
    'WorkingDirectory=~',
    ...Object.entries(env).map(([name, value]) => `Environment=${quoted(`${name}=${value}`)}`),
    '# The host with its sessions, and Postgres, outlive the server.',
    'KillMode=process',
    '# One agent that runs out of memory must not stop the rest.',
    'OOMPolicy=continue',
    'TasksMax=infinity',
    'Restart=on-failure',
    'RestartSec=3',
    '',
    '[Install]',
    `WantedBy=${account ? 'multi-user' : 'default'}.target`,
  ];
  return `${lines.join('\n')}\n`;
}

export function systemd(system: boolean): Manager {
  const scope = system ? [] : ['--user'];
  const systemctl = (...words: string[]): string[] => ['systemctl', ...scope, ...words];
  const configDir = process.env.XDG_CONFIG_HOME || join(homedir(), '.config');
  const unit = 'drover.service';
  return {
    text,
    file: join(system ? '/etc/systemd/system' : join(configDir, 'systemd/user'), unit),
    stop: [systemctl('disable', '--now', unit)],
    start: [systemctl('daemon-reload'), systemctl('enable', unit), systemctl('restart', unit)],
    afterRemoval: [systemctl('daemon-reload')],
    ask: systemctl('is-active', unit),
    runs: /^active/,
    logs: ['journalctl', ...scope, '-u drover'].join(' '),
    advice: system ? undefined : 'To keep it running after you log out, run `loginctl enable-linger`.',
  };
}
