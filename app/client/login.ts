// The ways to the login page, and back from it.

let leaving = false;

/** The first call wins: signing out also closes the socket, which would ask for the same page again. */
export function goToLogin(
  query: Record<string, string> = { next: location.pathname + location.search },
): void {
  if (leaving || location.pathname === '/login') return;
  leaving = true;
  const search = new URLSearchParams(query).toString();
  location.assign(search ? `/login?${search}` : '/login');
}

/** Runs a request that ends this login, without the page leaving halfway through it. */
export async function endLogin(
  request: () => Promise<unknown>,
  query: Record<string, string> = {},
): Promise<void> {
  leaving = true;
  try {
    await request();
  } finally {
    leaving = false;
  }
  goToLogin(query);
}

/** Where to go after signing in. A link must not be able to send a person to another site. */
export function addressAfterLogin(next: string | null, origin: string): string {
  const home = `${origin}/`;
  if (!next || !URL.canParse(next, origin)) return home;
  const url = new URL(next, origin);
  return url.href.startsWith(home) && url.pathname !== '/login' ? url.href : home;
}
