// Fetches an issue and its comments.
import { z } from 'zod';
import { codeOf, DroverError } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import type { Env } from '../../platform/login-env';
import { type Reply, request, type Route } from '../../platform/web-request';
import { type Source, sourcesOf } from './forges';
import { keyOf, notAnIssue, type Reference } from './reference';

const MAX_REDIRECTS = 3;
const MAX_PAGES = 50;

const words = z.string().nullish();
const person = z.object({ login: words, username: words }).nullish();
const issueShape = z.object({
  title: z.string(),
  body: words,
  description: words,
  pull_request: z.unknown().optional(),
});
const commentsShape = z.array(
  z.object({ body: words, system: z.boolean().nullish(), user: person, author: person }),
);

export interface Issue {
  url: string;
  title: string;
  body: string;
  /** Undefined if they cannot be read, as on GitLab without a token. */
  comments: { author: string; body: string }[] | undefined;
}

/** A moved issue or a renamed repository redirects. Nothing is followed to another host. */
async function get(url: string, route: Route, { headers }: Source): Promise<Reply> {
  const { origin, host } = new URL(url);
  for (let at = url, hops = 0; ; hops++) {
    const reply = await request(at, route, headers).catch((error: unknown) => {
      const why = route.signal.aborted
        ? `did not answer within ${LIMITS.issueSeconds} seconds`
        : `cannot be reached (${codeOf(error)})`;
      throw new DroverError(
        'forge_unavailable',
        `${host} ${why}.`,
        "Check the address, and this machine's network.",
      );
    });
    const next =
      reply.status >= 300 && reply.status < 400 ? URL.parse(reply.headers.location ?? '', at) : null;
    if (next?.origin !== origin || hops === MAX_REDIRECTS) return reply;
    at = next.href;
  }
}

function refusal({ status, headers }: Reply, reference: Reference, { tokenHint }: Source): DroverError {
  const { host } = reference;
  if (
    status === 429 ||
    (status === 403 && (headers['x-ratelimit-remaining'] === '0' || headers['retry-after']))
  )
    return new DroverError(
      'rate_limited',
      `${host} limits how often it is asked.`,
      `Try again later, or ${tokenHint}`,
    );
  if (status === 401 || status === 403)
    return new DroverError(
      'forge_unavailable',
      `${host} refuses to show ${keyOf(reference)} (${status}).`,
      `To be let in, ${tokenHint}`,
    );
  if (status === 410) return new DroverError('not_found', `${keyOf(reference)} has been deleted.`);
  if (status >= 500)
    return new DroverError('forge_unavailable', `${host} answered with error ${status}.`, 'Try again later.');
  return new DroverError(
    'not_found',
    `${host} has no issue ${keyOf(reference)}.`,
    `Check the address. If it is private, ${tokenHint}`,
  );
}

async function commentsOf(source: Source, route: Route, reference: Reference): Promise<Issue['comments']> {
  const comments: NonNullable<Issue['comments']> = [];
  let url: URL | null = new URL(source.commentsUrl);
  const { origin } = url;
  for (
    let page = 0;
    url?.origin === origin && page < MAX_PAGES && comments.length < LIMITS.issueComments;
    page++
  ) {
    const reply = await get(url.href, route, source);
    const list = commentsShape.safeParse(reply.json).data;
    if (reply.status === 401) return undefined;
    if (!list) throw refusal(reply, reference, source);
    for (const { body, system, user, author } of list)
      if (body && !system) comments.push({ body, author: user?.login ?? author?.username ?? 'someone' });
    url = URL.parse(/<([^<>]*)>; *rel="next"/.exec(String(reply.headers.link))?.[1] ?? '');
  }
  return comments.slice(0, LIMITS.issueComments);
}

export async function fetchIssue(reference: Reference, env: Env, signal: AbortSignal): Promise<Issue> {
  const route = { env, signal: AbortSignal.any([signal, AbortSignal.timeout(LIMITS.issueSeconds * 1000)]) };
  const refusals: DroverError[] = [];
  for (const source of sourcesOf(reference, env)) {
    const reply = await get(source.issueUrl, route, source);
    const issue = reply.status === 200 ? issueShape.safeParse(reply.json).data : undefined;
    if (issue?.pull_request) throw notAnIssue();
    if (issue) {
      const comments = await commentsOf(source, route, reference);
      return {
        url: source.pageUrl,
        title: issue.title,
        body: issue.body ?? issue.description ?? '',
        comments,
      };
    }
    refusals.push(refusal(reply, reference, source));
  }
  throw refusals.find(({ code }) => code !== 'not_found') ?? refusals[0] ?? notAnIssue();
}
