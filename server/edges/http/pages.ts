// Serves the pages, and lets nobody who is not logged in reach a page.
import type { IncomingMessage, Server, ServerResponse } from 'node:http';
import { DroverError } from '@/lib/errors';
import { LOGIN_SECONDS, type Users } from '../../features/users';
import { type Actor, ANONYMOUS } from '../../platform/access';
import type { Caller, RunAction } from '../../platform/actions';
import { APP_DIR } from '../../platform/config';
import { explain } from '../../platform/errors';
import { credentialOf, loginCookieName, requireSameOrigin } from '../request';
import { PUBLIC_BODY_BYTES } from './api';
import { createAssets } from './assets';
import { ADDRESS_HEADER, setLoginBridge } from './login-bridge';
import { startNext, startNextOnDemand } from './next';
import { setPagePolicy } from './security-headers';

const PUBLIC_PATH =
  /^\/(login|setup|pair|join|recover|sw\.js|api\/docs|api\/auth\/[\w/]+|_next\/static\/.+|[\w-]+\.(svg|png|ico|webmanifest|txt))$/;

function connectNextAuth(run: RunAction, { tokens }: Users): void {
  const caller = (actor: Actor, headers: Headers): Caller => ({
    actor,
    address: headers.get(ADDRESS_HEADER) ?? 'unknown',
    header: (name) => headers.get(name) ?? undefined,
    signal: new AbortController().signal,
  });
  setLoginBridge({
    jwtSecret: tokens.jwtSecret,
    maxAgeSeconds: LOGIN_SECONDS,
    cookieName: loginCookieName,
    async logIn(action, credentials, headers) {
      try {
        const { token } = await run(action, () => credentials, caller(ANONYMOUS, headers));
        return (await tokens.loginIdOf(token)) ?? '';
      } catch (error) {
        throw explain(error);
      }
    },
    async logOut(loginId, headers) {
      const actor = await tokens.identify(await tokens.forLogin(loginId));
      if (actor.userId) await run('auth.logout', () => ({}), caller(actor, headers));
    },
  });
}

/** next-auth reads a body whole, and only its forms are ever posted to a page. */
function requireSmallForm(request: IncomingMessage): void {
  requireSameOrigin(request);
  if (Number(request.headers['content-length']) <= PUBLIC_BODY_BYTES) return;
  throw new DroverError(
    'too_large',
    'Pages take small forms only, of a stated length.',
    'The API is under /api/v1.',
  );
}

export async function createPages(
  run: RunAction,
  users: Users,
  { dev, server }: { dev: boolean; server: Server },
): Promise<(request: IncomingMessage, response: ServerResponse, path: string) => Promise<void>> {
  // Without NEXTAUTH_URL, next-auth takes its address from each request, which is right for every name we have.
  Object.assign(process.env, {
    NODE_ENV: dev ? 'development' : 'production',
    AUTH_TRUST_HOST: '1',
    NEXT_TELEMETRY_DISABLED: '1',
  });
  delete process.env.NEXTAUTH_URL;
  connectNextAuth(run, users);

  const render = dev ? await startNext({ dev, httpServer: server }) : startNextOnDemand();
  const serveAsset = dev ? undefined : await createAssets(APP_DIR);

  return async (request, response, path) => {
    if (await serveAsset?.(request, response, path)) return;
    if (request.method !== 'GET' && request.method !== 'HEAD') requireSmallForm(request);
    if (!PUBLIC_PATH.test(path) && !(await users.tokens.identify(credentialOf(request))).loginId) {
      const back = request.url?.replace(/[?&]_rsc=[^&]*/, '') ?? '/';
      response
        .writeHead(307, { location: back === '/' ? '/login' : `/login?next=${encodeURIComponent(back)}` })
        .end();
      return;
    }
    setPagePolicy(request, response, dev);
    await render(request, response);
  };
}
