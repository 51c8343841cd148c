// Drover as a job of launchd.
import { homedir } from 'node:os';
import { join } from 'node:path';
import { type Manager, MARK, type Unit } from './manager';

const LABEL = 'local.drover';

const xml = (text: string): string => text.replace(/[&<>\r]/g, (sign) => `&#${sign.charCodeAt(0)};`);
const string = (text: string): string => `<string>${xml(text)}</string>`;

function plist({ argv, env, account }: Unit, logFile: string): string {
  const variables = Object.entries(env).map(([name, value]) => `<key>${name}</key>${string(value)}`);
  return `<?xml version="1.0" encoding="UTF-8"?>
<!-- ${MARK} -->
<plist version="1.0">
<dict>
  <key>Label</key>${string(LABEL)}${account ? `\n  <key>UserName</key>${string(account)}` : ''}
  <key>ProgramArguments</key>
  <array>
    ${argv.map(string).join('\n    ')}
  </array>
  <key>EnvironmentVariables</key>
  <dict>
    ${variables.join('\n    ')}
  </dict>
  <key>RunAtLoad</key><true/>
  <key>KeepAlive</key><dict><key>SuccessfulExit</key><false/></dict>
  <!-- The host with its sessions, and Postgres, outlive the server. -->
  <key>AbandonProcessGroup</key><true/>
  <!-- Or macOS would throttle every agent. -->
  <key>ProcessType</key><string>Interactive</string>
  <key>StandardOutPath</key>${string(logFile)}
  <key>StandardErrorPath</key>${string(logFile)}
</dict>
</plist>
`;
}

export function launchd(system: boolean, account: string | undefined): Manager {
  const domain = system ? 'system' : `gui/${process.getuid?.()}`;
  const file = join(
    system ? '/Library/LaunchDaemons' : join(homedir(), 'Library/LaunchAgents'),
    `${LABEL}.plist`,
  );
  // The job opens it as its own account.
  const home = !system ? homedir() : account === 'root' ? '/var/root' : `/Users/${account ?? 'ACCOUNT'}`;
  const logFile = join(home, 'Library/Logs/drover.log');
  return {
    file,
    text: (unit) => plist(unit, logFile),
    stop: [['launchctl', 'bootout', `${domain}/${LABEL}`]],
    start: [['launchctl', 'bootstrap', domain, file]],
    afterRemoval: [],
    ask: ['launchctl', 'print', `${domain}/${LABEL}`],
    runs: /state = running/,
    logs: `tail ${logFile}`,
  };
}
