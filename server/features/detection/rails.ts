// Rails. Where bin/dev starts a Procfile.dev, that file's lines are used in place of this.
import { type Candidate, present, sighting } from './candidate';
import type { Tree } from './tree';

export async function detectRails(tree: Tree, dir: string): Promise<Candidate[]> {
  const gemfile = await tree.find(dir, 'Gemfile');
  const file = gemfile && (await tree.find(dir, 'config/application.rb'));
  const app = file && sighting(file, await tree.skim(file), /< *Rails::Application\b/);
  if (!gemfile || !app) return [];
  const gem = sighting(gemfile, await tree.skim(gemfile), /\bgem ['"]rail(?:s|ties)['"]/);
  const rails = (await tree.find(dir, 'bin/rails')) ? 'bin/rails' : 'bundle exec rails';
  const definition = { command: `${rails} server --port $PORT` };
  return [{ kind: 'Rails', dir, definition, evidence: present(app, gem) }];
}
