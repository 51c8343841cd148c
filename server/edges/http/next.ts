// Starts Next.js inside this process.
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import { APP_DIR } from '../../platform/config';

type Render = (request: IncomingMessage, response: ServerResponse) => Promise<void>;

/** Next.js listens for upgrades on the server it is given, which only hot reloading needs. */
export async function startNext(options: { dev: boolean; httpServer: Server }): Promise<Render> {
  const { default: next } = await import('next');
  const app = next({ ...options, dir: APP_DIR, webpack: true });
  await app.prepare();
  return app.getRequestHandler();
}

/** With the first page, so that the API and open terminals do not wait for it after a restart. */
export function startNextOnDemand(): Render {
  // A stray error must not end the server. Next.js sees to that once it runs.
  const log = (error: Error): void => console.error(error);
  process.on('uncaughtException', log);
  let starting: Promise<Render> | undefined;

  async function start(): Promise<Render> {
    try {
      const render = await startNext({ dev: false, httpServer: createServer() });
      process.off('uncaughtException', log);
      return render;
    } catch (error) {
      // The page may be in the middle of a rebuild, so the next request tries again.
      starting = undefined;
      throw error;
    }
  }

  return async (request, response) => (await (starting ??= start()))(request, response);
}
