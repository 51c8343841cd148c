// `drover AREA VERB` for every action: its arguments, flags and help.
import { Argument, type Command, Option } from 'commander';
import { nearestFirst } from '@/lib/nearest';
import { usage } from '../failures';
import { clientCommand, COMMON, examples, once, pairs, projectOption, repeated } from '../options';
import { perform } from './perform';
import { type Field, placeholder, positionals, type Spec, wordsFor } from './spec';
import { specs } from './specs.data';

const FORMS: Record<Field['type'], string> = {
  ...{ text: 'text', number: 'number', boolean: '' },
  ...{ list: 'text', pairs: 'key=value', json: 'json' },
};

function describe(field: Field): string {
  const { description = '', refers, inferred, type, secret, choices, flag } = field;
  const usual = JSON.stringify(field.default);
  return [
    description,
    refers && !description && 'A name, an id or its start.',
    !refers && !description && !choices && field.subject && `The ${flag}.`,
    field.shape && `As JSON: ${field.shape}.`,
    choices && `One of ${choices.join(', ')}.`,
    (type === 'list' || type === 'pairs') && 'Repeatable.',
    secret && `Keep it out of the process list with --read ${flag}.`,
    inferred && "By default the current folder's.",
    field.required && !inferred && !field.subject && 'Required.',
    usual &&
      !['[]', '{}', '""', 'false', 'null'].includes(usual) &&
      `Default: ${usual.replace(/^"|"$/g, '')}.`,
  ]
    .filter(Boolean)
    .join(' ');
}

/** Completion offers them. The check is in values.ts, which takes any letter case. */
function offering<Part extends Argument | Option>(part: Part, { choices }: Field): Part {
  part.argChoices = choices;
  return part;
}

function addFlag(command: Command, field: Field): void {
  const { flag, type } = field;
  if (type === 'boolean') {
    command.addOption(new Option(`--${flag}`, describe(field)));
    command.addOption(new Option(`--no-${flag}`, 'The opposite.').hideHelp(field.default === false));
    return;
  }
  const value = field.refers ? placeholder(field) : field.choices ? 'choice' : FORMS[type];
  const option = offering(new Option(`--${flag} <${value}>`, describe(field)), field);
  if (type === 'list') option.argParser(repeated);
  else if (type === 'pairs') option.argParser(pairs);
  else option.argParser(once);
  command.addOption(option);
}

function addCommonFlags(command: Command, { fields, upload, paged, mediaType }: Spec): void {
  // It tells apart workspaces with one name, and is the way to one on another machine.
  const inWorkspace = fields.some(({ inferred, refers }) => inferred && refers === 'workspace');
  if (inWorkspace && !fields.some(({ flag }) => flag === 'project'))
    command.addOption(projectOption("The workspace's project. Alone, it means the project's own folder."));
  if (upload === true) command.option('--file <file>', 'The file to send. By default, standard input.');
  if (upload === 'multipart') {
    command.argument('[file...]', 'Files and folders to send.');
    command.option('--as <name>', 'Send standard input, or one file, under this name.');
  }
  if (paged) command.option('--all-pages', 'Get every page, not only the first.');
  if (mediaType) command.option('-o, --output <file>', 'Write it to this file.');

  command.optionsGroup(COMMON);
  if (!mediaType) command.option('--pick <field>', 'print only this field of the answer, or of each item');
  if (fields.length === 0) return;
  command.option(
    '--read <field[=file]>',
    "take a field's value from a file, or from standard input",
    repeated,
  );
  if (fields.some(({ nullable }) => nullable))
    command.option('--clear <field>', 'set a field to null', repeated);
  command.option(
    '--json-input <json>',
    'the input as the API takes it: JSON, a file, or - for standard input',
  );
}

function addVerb(area: Command, verb: string, spec: Spec): void {
  const command = clientCommand(area, verb, spec.summary);
  command.configureHelp({
    ...command.configureHelp(),
    // Their descriptions say it all.
    optionDescription: (option) => option.description,
    argumentDescription: (argument) => argument.description,
  });
  const given = positionals(spec);
  const nameOf = (field: Field): string => placeholder(field) + (field.type === 'list' ? '...' : '');
  // To commander all are optional, since --json-input or a flag may hold them.
  for (const field of given) {
    const description = field.subject ? describe(field) : `The same as --${field.flag}.`;
    command.addArgument(offering(new Argument(`[${nameOf(field)}]`, description), field));
  }
  for (const field of spec.fields) if (!field.subject) addFlag(command, field);
  addCommonFlags(command, spec);

  const forms = given.map((field) => (field.inferred ? `[${nameOf(field)}]` : `<${nameOf(field)}>`));
  if (spec.upload === 'multipart') forms.push('[file...]');
  const sample = given.map((field) => field.choices?.[0] ?? placeholder(field).toUpperCase());
  if (spec.upload) sample.push(spec.upload === true ? '--file FILE' : 'FILE');
  if (sample.length > 0) examples(command, [area.name(), verb, ...sample].join(' '));
  command
    .usage(['[options]', ...forms].join(' '))
    .allowExcessArguments(false)
    .addHelpText('after', `\nIn the API: ${spec.method} ${spec.path}`)
    .action(() => perform(spec, command));
}

/** An area with the name of a short command, such as `events`, adds its verbs to that command. */
function areaCommand(program: Command, name: string): Command {
  const area =
    program.commands.find((command) => command.name() === name) ??
    program
      .command(name, { hidden: true })
      .description(`The actions of the API on ${name}. \`drover ${name} VERB --help\` has more.`);
  if (area.options.length === 0) area.usage('<verb> [options]').action(() => area.help());
  // The list of verbs is shorter without their arguments.
  area.configureHelp({ ...area.configureHelp(), subcommandTerm: (verb) => verb.name() });
  return area.allowExcessArguments(area.registeredArguments.length === 0).hook('preAction', (_, acting) => {
    const [word] = area.args;
    if (acting !== area || word === undefined || area.registeredArguments.length > 0) return;
    const verbs = nearestFirst(
      area.commands.map((verb) => verb.name()),
      word,
      (verb) => [verb],
    );
    throw usage(
      `There is no \`drover ${name} ${word}\`.`,
      `Did you mean \`drover ${name} ${verbs[0]}\`? The verbs: ${verbs.sort().join(', ')}.`,
    );
  });
}

export function addAreas(program: Command, names: string[]): void {
  for (const name of names) {
    const area = areaCommand(program, name);
    for (const spec of specs) {
      const words = wordsFor(spec.name);
      if (words.area !== name || area.commands.some((verb) => verb.name() === words.verb)) continue;
      addVerb(area, words.verb, spec);
    }
  }
}
