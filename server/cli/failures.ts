// How a command fails: its exit code, and what to run next.
import type { Command } from 'commander';
import { DroverError, type ErrorCode, messageOf } from '@/lib/errors';
import { lastConnection } from './connect';
import { printable } from './output';

export const EXIT = {
  failed: 1,
  usage: 2,
  notFound: 3,
  refused: 4,
  forbidden: 5,
  unreachable: 6,
  /** As timeout(1) has it. */
  timeout: 124,
} as const;

const EXIT_OF: Partial<Record<ErrorCode, number>> = {
  invalid_input: EXIT.usage,
  not_found: EXIT.notFound,
  command_not_found: EXIT.notFound,
  folder_missing: EXIT.notFound,
  vetoed: EXIT.refused,
  refused: EXIT.refused,
  conflict: EXIT.refused,
  merge_conflict: EXIT.refused,
  would_lose_work: EXIT.refused,
  too_large: EXIT.refused,
  session_not_running: EXIT.refused,
  agent_not_ready: EXIT.refused,
  rate_limited: EXIT.refused,
  limit_reached: EXIT.refused,
  quota_exceeded: EXIT.refused,
  unauthenticated: EXIT.forbidden,
  forbidden: EXIT.forbidden,
  starting: EXIT.unreachable,
  database_unavailable: EXIT.unreachable,
  host_unavailable: EXIT.unreachable,
  node_offline: EXIT.unreachable,
  unreachable: EXIT.unreachable,
};

/** The server is away, or not yet ready, so asking again may work. */
export function isOutage(error: unknown): error is DroverError {
  return error instanceof DroverError && EXIT_OF[error.code] === EXIT.unreachable;
}

export function usage(message: string, hint?: string): DroverError {
  return new DroverError('invalid_input', message, hint);
}

/** Such as `drover tasks create`. */
function fullName(command: Command): string {
  return command.parent ? `${fullName(command.parent)} ${command.name()}` : command.name();
}

function nextStep({ code, hint }: DroverError, command: Command): string {
  const { remote, url = 'URL' } = lastConnection() ?? {};
  switch (code) {
    // The error's own hint is the way on.
    case 'conflict':
    case 'limit_reached':
    case 'rate_limited':
      if (hint) return '';
      break;
    case 'unauthenticated':
      return remote ? `Log in again with \`drover login ${url}\`.` : '`drover doctor` checks the server.';
    case 'forbidden':
      return process.env.DROVER_SESSION_ID
        ? `A session may do less than a person, who can run \`${fullName(command)}\` outside it.`
        : '`drover auth me` shows who you are, and your role.';
    case 'unreachable':
      return remote || command.name() === 'login'
        ? 'Check the address, and that `drover serve` runs there. `drover servers` lists the saved ones.'
        : 'Start it with `drover serve`.';
    case 'node_offline':
      return '`drover nodes` shows the machines.';
    case 'session_not_running':
      return '`drover ls` shows what runs, and `drover sessions restart SESSION` starts one again.';
    case 'agent_not_ready':
      return '`drover logs SESSION --screen` shows what it is doing.';
    case 'not_found':
      if (command.getOptionValue('tag') && command.options.some(({ long }) => long === '--everywhere'))
        return '`drover ls` shows the tags. --everywhere looks in every project.';
      if (command.name() !== 'list' && command.parent?.commands.some((verb) => verb.name() === 'list'))
        return `\`${fullName(command.parent)} list\` shows what there is.`;
      break;
    case 'merge_conflict':
      return '`drover git hand-over-conflict` gives it to an agent.';
    case 'would_lose_work':
      if (command.options.some(({ long }) => long === '--force'))
        return `To go on all the same, add --force to \`${fullName(command)}\`.`;
      break;
    case 'internal':
    case 'starting':
    case 'database_unavailable':
    case 'host_unavailable':
    case 'disk_full':
      return '`drover doctor` checks the server and this machine.';
    default:
  }
  return `\`${fullName(command)} --help\` shows how it is used.`;
}

/** Says what went wrong, and gives the exit code. */
export function report(thrown: unknown, command: Command, json: boolean): number {
  const error = thrown instanceof DroverError ? thrown : new DroverError('internal', messageOf(thrown));
  const { message, hint = '', files = [] } = error;
  const advice = [hint, /`drover[ `]/.test(hint) ? '' : nextStep(error, command)].filter(Boolean);
  if (json) console.log(JSON.stringify({ error: { ...error.toJSON(), hint: advice.join(' ') } }, null, 2));
  console.error(printable([`drover: ${message}`, ...files.map((file) => `  ${file}`), ...advice].join('\n')));
  return EXIT_OF[error.code] ?? EXIT.failed;
}
