// What the commands that take --tag share.
import { type Command, Option } from 'commander';
import type { OutputOf } from '@/lib/contracts';
import { DroverError } from '@/lib/errors';
import { EXIT } from './failures';
import { once, projectOption } from './options';
import { print } from './output';
import type { Place } from './place';

export interface TagOptions {
  tag?: string;
  everywhere?: boolean;
}

export function addTagOptions(command: Command, description: string): Command {
  return command
    .option('--tag <tag>', `${description}; in a project's folder, only that project's`, once)
    .addOption(projectOption())
    .addOption(new Option('--everywhere', 'with --tag: in every project').conflicts('project'));
}

export async function projectOfTag(place: Place, { everywhere }: TagOptions): Promise<string | undefined> {
  return everywhere ? undefined : place.nearProjectId();
}

export function printOutcomes(
  command: Command,
  answer: OutputOf<'driving.broadcast'>,
  { tag, projectId }: { tag: string; projectId: string | undefined },
  done: string,
): void {
  if (answer.items.length === 0) {
    throw new DroverError(
      'not_found',
      `No running session${projectId ? ' of this project' : ''} has the tag "${tag}".`,
      `\`drover ls --running\` shows the tags.${projectId ? ' --everywhere looks in every project.' : ''}`,
    );
  }
  const lines = answer.items.map(
    ({ name, error }) => `${name}: ${error ? [error.message, error.hint].filter(Boolean).join(' ') : done}`,
  );
  print(command, answer, lines.join('\n'));
  if (answer.items.some(({ error }) => error)) process.exitCode = EXIT.failed;
}
