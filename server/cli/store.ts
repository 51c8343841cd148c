// `drover store`. Its verbs are derived like any area's.
import type { Command } from 'commander';
import { examples } from './options';

export function addStoreCommand(program: Command): void {
  const store = program
    .command('store')
    .description("keep small texts by key, which a project's sessions share")
    .hook('preAction', (_, verb) => {
      // So that `$(drover store get KEY)` is the value.
      if (verb.name() === 'get' && !verb.opts().json && !verb.opts().pick)
        verb.setOptionValue('pick', 'value');
    });
  examples(
    store,
    'store set schema-version 7',
    'store get schema-version',
    'store set plan --read value=plan.md',
    'store set lock mine --if-version 0',
  );
}
