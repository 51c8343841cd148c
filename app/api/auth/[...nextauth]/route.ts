// next-auth: turns a right password, code, invitation or recovery key into the login cookie. Actions check them.
import NextAuth, { type AuthOptions } from 'next-auth';
import Credentials from 'next-auth/providers/credentials';
import type { NextRequest } from 'next/server';
import { loginBridge } from '@/server/edges/http/login-bridge';

function optionsFor({ headers }: NextRequest): AuthOptions {
  const bridge = loginBridge();
  const secure = headers.get('x-forwarded-proto') === 'https';
  const cookie = { httpOnly: true, sameSite: 'lax', path: '/', secure } as const;
  return {
    secret: bridge.jwtSecret(),
    session: { strategy: 'jwt', maxAge: bridge.maxAgeSeconds },
    pages: { signIn: '/login', error: '/login' },
    cookies: {
      sessionToken: { name: bridge.cookieName(secure), options: cookie },
      csrfToken: { name: 'drover.csrf', options: cookie },
      callbackUrl: { name: 'drover.callback', options: cookie },
    },
    providers: [
      Credentials({
        credentials: { username: {}, password: {} },
        authorize: async (credentials) => ({ id: await bridge.logIn('auth.login', credentials, headers) }),
      }),
      Credentials({
        id: 'code',
        credentials: { code: {} },
        authorize: async (credentials) => ({
          id: await bridge.logIn('auth.redeemCode', credentials, headers),
        }),
      }),
      Credentials({
        id: 'invitation',
        credentials: { code: {}, username: {}, password: {} },
        authorize: async (credentials) => ({
          id: await bridge.logIn('invitations.accept', credentials, headers),
        }),
      }),
      Credentials({
        id: 'recovery',
        credentials: { username: {}, key: {}, newPassword: {} },
        authorize: async (credentials) => ({ id: await bridge.logIn('auth.recover', credentials, headers) }),
      }),
    ],
    events: { signOut: ({ token }) => bridge.logOut(token.sub ?? '', headers) },
  };
}

function handler(
  request: NextRequest,
  context: { params: Promise<{ nextauth: string[] }> },
): Promise<Response> {
  return NextAuth(request, context, optionsFor(request)) as Promise<Response>;
}

export { handler as GET, handler as POST };
