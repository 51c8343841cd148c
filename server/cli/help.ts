// What `drover --help` says after its list of commands.
import { type Command, Help } from 'commander';
import { EXIT } from './failures';
import { examples } from './options';

const WIDTH = 78;

export function addOverview(program: Command, areas: string[]): void {
  const wrapped = (text: string): string => new Help().boxWrap(text, WIDTH).replace(/^/gm, '  ');
  const codes =
    `0 done, ${EXIT.failed} failed, ${EXIT.usage} wrong usage, ${EXIT.notFound} not found, ${EXIT.refused} refused, ` +
    `${EXIT.forbidden} not allowed, ${EXIT.unreachable} no server, ${EXIT.timeout} timed out. ` +
    "`wait`, `exec` and `attach` pass on the program's own.";
  program
    .helpCommand('help [command]', 'show how a command is used')
    .addHelpText(
      'after',
      `\nEvery action of the API is \`drover AREA VERB\`; see \`drover AREA --help\`:\n${wrapped(areas.join(', '))}`,
    )
    .addHelpText('after', `\nExit codes:\n${wrapped(codes)}`);
  examples(
    program,
    'run --new-workspace --agent claude --prompt "Fix the login bug" --attach',
    'run --name tests -- npm test',
    'wait tests --timeout 10m',
    'tasks create --prompt "Add a dark theme"',
  );
}
