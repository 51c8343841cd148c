// Where the `drover` command starts. The server is loaded only for `serve`, `restore` and `move-database`, so the other commands start fast.
import { runCli } from './cli';

void runCli(
  process.argv,
  async (config) => (await import('./main')).startServer(config),
  () => import('./features/backups'),
);
