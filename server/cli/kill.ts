// `drover kill`.
import type { Command } from 'commander';
import { usage } from './failures';
import { clientCommand, examples } from './options';
import { print, stateOf } from './output';
import { Place } from './place';
import { addTagOptions, printOutcomes, projectOfTag, type TagOptions } from './tagged';

async function kill(references: string[], options: TagOptions, command: Command): Promise<void> {
  const { tag } = options;
  if ((tag === undefined) === (references.length === 0)) throw usage('Name sessions, or give --tag.');
  const place = await Place.of(command);
  if (tag !== undefined) {
    const tagged = { tag, projectId: await projectOfTag(place, options) };
    return printOutcomes(command, await place.api.call('driving.killTagged', tagged), tagged, 'ended');
  }
  // All names first, so that a mistake in one ends none.
  const ids = new Set(await Promise.all(references.map((reference) => place.idOf('session', reference))));
  const items = await Promise.all([...ids].map((id) => place.api.call('sessions.kill', { id })));
  print(
    command,
    references.length === 1 ? items[0] : { items, nextCursor: null },
    items.map((session) => `${session.name}: ${stateOf(session)}`).join('\n'),
  );
}

export function addKillCommand(program: Command): void {
  const command = clientCommand(
    program,
    'kill [session...]',
    'end sessions, with all that they have started',
  );
  addTagOptions(command, 'every running session with this tag').action(kill);
  examples(command, 'kill tests', 'kill --tag workers');
}
