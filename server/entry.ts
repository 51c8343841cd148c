// Where the `drover` command starts. The server is loaded only for `serve` and `restore`, so the other commands start fast.
import { runCli } from './cli';

void runCli(
  process.argv,
  async (config) => (await import('./main')).startServer(config),
  async (wish) => (await import('./features/backups')).restoreBackup(wish),
);
