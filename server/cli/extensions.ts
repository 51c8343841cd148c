// `drover extensions`: the verbs that read better by hand. The others are derived like any area's.
import { resolve } from 'node:path';
import { Command, Option } from 'commander';
import type { AddedAction, Extension } from '@/lib/contracts/extensions';
import { describeSource } from '@/lib/extension-source';
import { fieldValue, type InputField, inputFields } from '@/lib/input-fields';
import { connect } from './connect';
import { usage } from './failures';
import { clientCommand, examples } from './options';
import { clock, print, table } from './output';

/** As git reads it: a scheme, `host:path`, or a bare repository. */
const GIT_URL = /^[^/]+:|\.git\/?$/;

interface InstallOptions {
  ref?: string;
  folder?: string;
  allowScripts?: boolean;
}

function summaryOf(verb: string, { name, version, actions, agents, hears, vetoes }: Extension): string {
  const added = {
    Actions: actions.map(({ action }) => action),
    Agents: agents,
    Hears: hears,
    Vetoes: vetoes,
  };
  const lines = Object.entries(added).flatMap(([title, names]) =>
    names.length > 0 ? [`  ${title}: ${names.join(', ')}`] : [],
  );
  return [`${verb} ${name} ${version ?? ''}`.trim(), ...lines].join('\n');
}

async function install(
  source: string,
  { ref, folder, allowScripts }: InstallOptions,
  command: Command,
): Promise<void> {
  const { api, remote } = await connect(command);
  const where = remote || source.startsWith('~') || /^[^/]+:/.test(source) ? source : resolve(source);
  const from = GIT_URL.test(source) || ref || folder ? { url: where, ref, folder } : { path: where };
  const installed = await api.call('extensions.install', { ...from, allowScripts });
  print(command, installed, summaryOf('Installed', installed));
}

async function update(name: string, { ref, allowScripts }: InstallOptions, command: Command): Promise<void> {
  const updated = await (await connect(command)).api.call('extensions.update', { name, ref, allowScripts });
  print(command, updated, summaryOf('Updated to', updated));
}

async function list(_: unknown, command: Command): Promise<void> {
  const page = await (await connect(command)).api.call('extensions.list', {});
  const rows = page.items.map((one) => [one.name, one.version ?? '', one.status, describeSource(one.source)]);
  const problems = page.items.flatMap(({ name, problem }) =>
    problem ? [`\n${name}, at ${clock(problem.at)}: ${problem.message}`] : [],
  );
  const text = [table([['NAME', 'VERSION', 'STATUS', 'FROM'], ...rows]), ...problems].join('\n');
  print(command, page, rows.length > 0 ? text : 'No extensions. Add one with `drover extensions install`.');
}

async function log(name: string, _: unknown, command: Command): Promise<void> {
  const page = await (await connect(command)).api.call('extensions.log', { name });
  const lines = page.items.map(
    ({ at, from, text }) => `${clock(at)}  ${from === 'drover' ? `[${text}]` : text}`,
  );
  print(command, page, lines.join('\n'));
}

async function listActions(_: unknown, command: Command): Promise<void> {
  const page = await (await connect(command)).api.call('extensions.actions', {});
  const rows = page.items.map(({ name, action, summary }) => [name, action, summary]);
  const none = 'No extension adds an action that you may run.';
  print(command, page, rows.length > 0 ? table([['EXTENSION', 'ACTION', 'DOES'], ...rows]) : none);
}

function optionFor({ name, kind, choices, required, help }: InputField, prefix = ''): Option {
  const flag =
    prefix +
    name
      .replace(/(?<=[a-z\d])[A-Z]/g, '-$&')
      .replaceAll('_', '-')
      .toLowerCase();
  const words = [help, choices && `One of ${choices.join(', ')}.`, required && 'Required.'];
  const option = new Option(
    `--${flag} ${kind === 'boolean' ? '[true|false]' : `<${kind}>`}`,
    words.filter(Boolean).join(' '),
  );
  // A field may be called noCache.
  option.negate = false;
  return option;
}

/** A command of its own, since only the server knows its flags. `taken` are those of `run` itself. */
function flagsOf(added: AddedAction, taken: readonly Option[], input: Record<string, unknown>): Command {
  const flags = new Command(`drover extensions run ${added.name} ${added.action}`)
    .description(added.summary)
    .exitOverride()
    .configureOutput({ outputError: () => undefined });
  for (const field of inputFields(added.input).filter(({ name }) => /^[A-Za-z][\w-]*$/.test(name))) {
    const isFree = (option: Option): boolean =>
      ![...taken, ...flags.options].some(({ long }) => long === option.long);
    const option = [optionFor(field), optionFor(field, 'with-')].find(isFree);
    if (!option) continue;
    flags.addOption(option).on(`option:${option.name()}`, (text: string | null) => {
      input[field.name] = fieldValue(field, text ?? 'true');
    });
  }
  return flags;
}

function readInput(json = '{}'): Record<string, unknown> {
  const value = fieldValue({ name: '--json-input', kind: 'json' }, json);
  if (typeof value === 'object' && value !== null && !Array.isArray(value)) return { ...value };
  throw usage('--json-input must be an object, such as {"reason": "Release 2"}.');
}

async function run(options: { help?: boolean; jsonInput?: string }, command: Command): Promise<void> {
  const [name, action, ...words] = command.args;
  if (options.help && !action) command.help();
  if (!name || !action || [name, action].some((word) => word.startsWith('-')))
    throw usage('Name the extension and its action first.', '`drover extensions actions` lists them.');
  const { api } = await connect(command);
  const { items } = await api.call('extensions.actions', {});
  const added = items.find((one) => one.name === name && one.action === action);
  const input = readInput(options.jsonInput);
  // Of one that is not listed, the server says why.
  if (added)
    flagsOf(added, command.options, input).parse(options.help ? ['--help'] : words, { from: 'user' });
  else if (options.help) command.help();
  const answer = await api.call('extensions.run', { name, action, input });
  const { result } = answer;
  print(
    command,
    answer,
    typeof result === 'string' ? result : result === null ? 'Done.' : JSON.stringify(result, null, 2),
  );
}

export function addExtensionsCommand(program: Command): void {
  const area = program
    .command('extensions')
    .description('install extensions, and run the actions that they add');
  examples(area, 'extensions install ./freeze', 'extensions run freeze start --reason "Release 2"');

  const installing = clientCommand(
    area,
    'install <source>',
    "Install from git or a folder; it runs with the server's rights",
  )
    .option('--ref <ref>', 'a branch, a tag or a whole commit id')
    .option('--folder <folder>', 'where the package is in the repository')
    .option('--allow-scripts', 'let npm run install scripts')
    .action(install);
  examples(
    installing,
    'extensions install ./freeze',
    'extensions install https://example.com/tools.git --folder freeze',
  );
  clientCommand(
    area,
    'update <name>',
    'Fetch or copy one again; if the new version is broken, the old one stays',
  )
    .option('--ref <ref>', 'another branch, tag or commit')
    .option('--allow-scripts', 'let npm run install scripts from now on')
    .option('--no-allow-scripts', 'the opposite')
    .action(update);
  clientCommand(area, 'list', 'List the extensions').action(list);
  clientCommand(area, 'log <name>', 'Show the last lines that an extension has printed').action(log);
  clientCommand(area, 'actions', 'List the actions that extensions add, and that you may run').action(
    listActions,
  );

  const running = clientCommand(
    area,
    'run',
    'Run an action that an extension adds; each field of its input is a flag',
  )
    .usage('<extension> <action> [--field value]...')
    .option('--json-input <json>', 'the whole input, as JSON')
    .helpOption(false)
    .option('-h, --help', "show this, or after an action's name, its fields")
    .allowUnknownOption()
    .allowExcessArguments()
    .action(run);
  examples(running, 'extensions run freeze start --help', 'extensions run freeze start --reason "Release 2"');
}
