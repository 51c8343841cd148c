// Lets the next-auth route reach this server. Next.js compiles that route on its own, so they meet in a global.

type WayIn = 'auth.login' | 'auth.redeemCode' | 'auth.recover' | 'invitations.accept';

export interface LoginBridge {
  jwtSecret(): string;
  maxAgeSeconds: number;
  cookieName(secure: boolean): string;
  /** Resolves to the id of the new login, or rejects with a sentence for the user. */
  logIn(action: WayIn, credentials: unknown, headers: Headers): Promise<string>;
  logOut(loginId: string, headers: Headers): Promise<void>;
}

/** Set by the server on every request, over anything the client sent. */
export const ADDRESS_HEADER = 'x-drover-address';

const shared = globalThis as { droverLoginBridge?: LoginBridge };

export function setLoginBridge(bridge: LoginBridge): void {
  shared.droverLoginBridge = bridge;
}

export function loginBridge(): LoginBridge {
  if (!shared.droverLoginBridge)
    throw new Error('Start Drover with `npm start` or `npm run dev`, not with `next`.');
  return shared.droverLoginBridge;
}
