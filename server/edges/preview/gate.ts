// Who may use a preview: whoever is logged in to Drover and sees the workspace, from a page that may ask.
import type { IncomingMessage } from 'node:http';
import { DroverError } from '@/lib/errors';
import type { Preview } from '../../features/ports';
import type { Users } from '../../features/users';
import { type Actor, userIdOf } from '../../platform/access';
import type { EventLog } from '../../platform/events';
import { remember } from '../../platform/remember';
import { bearerToken, loginCookie } from '../request';

/** A dev server's page is hundreds of requests. Whatever ends a credential is an event, and takes effect at once. */
const TRUSTED_MS = 30_000;
const MAY_END_ACCESS =
  /^((user|team|share|key)\.|session\.(exited|lost)|service\.|project\.removed|workspace\.(archived|deleted))/;

export interface Visitor {
  actor: Actor;
  token: string;
  /** The Authorization header is Drover's, not the app's. */
  byBearer: boolean;
}

export type Gate = (request: IncomingMessage, preview: Preview) => Promise<Visitor>;

export function createGate({ tokens }: Users, events: EventLog): Gate {
  const known = remember(TRUSTED_MS, async (token) => {
    const actor = await tokens.identify(token);
    userIdOf(actor);
    return { actor, admitted: new Set<string>() };
  });
  events.everywhere.subscribe(({ type }) => MAY_END_ACCESS.test(type) && known.forget());

  return async (request, { workspaceId, admit }) => {
    const bearer = bearerToken(request);
    const byBearer = bearer !== undefined && (await tokens.isOwn(bearer));
    const token = (byBearer ? bearer : loginCookie(request)) ?? '';
    const { actor, admitted } = await known.get(token);
    if ((actor.endsAt ?? Infinity) <= Date.now()) userIdOf(await tokens.identify(token));
    if (!admitted.has(workspaceId)) await admit(actor).then(() => admitted.add(workspaceId));
    return { actor, token, byBearer };
  };
}

/** A page on any other port of this host gets the cookie too. `family` are the previews of this workspace. */
export function requireOwnPage({ headers, method }: IncomingMessage, family: string[]): void {
  const { origin, 'sec-fetch-site': site, 'sec-fetch-mode': mode, referer } = headers;
  // A page that sends no referrer posts its own forms with a null Origin.
  if (site === 'same-origin' || site === 'none') return;
  if (origin ? family.includes(origin) : !site || (mode === 'navigate' && method === 'GET')) return;
  if (!origin && family.includes(URL.parse(referer ?? '')?.origin ?? '')) return;
  throw new DroverError(
    'forbidden',
    `A request from ${origin ?? 'another site'} may not use this preview.`,
    'Only the previews of the same workspace may.',
  );
}
