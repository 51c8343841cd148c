// Where the `drover` command starts. The server is loaded only for `serve`, so the other commands start fast.
import { runCli } from './cli';

void runCli(process.argv, async (config) => (await import('./main')).startServer(config));
