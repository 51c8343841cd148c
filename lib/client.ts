// The typed client that the page and the command line use.
import type { ActionName, InputOf, OutputOf, RouteTable } from './contracts';
import type { Page } from './contracts/common';
import { DroverError, type ErrorBody } from './errors';
import { encodeInput } from './route';

/** The part of a fetch Response that is used here; lib/ has no DOM types. */
interface HttpResponse {
  ok: boolean;
  status: number;
  json(): Promise<unknown>;
}

export interface HttpRequest {
  method: string;
  headers: Record<string, string>;
  body?: string;
}

export interface Client<Response, Options> {
  call<Name extends ActionName>(name: Name, input: InputOf<Name>, options?: Options): Promise<OutputOf<Name>>;
  /** For answers that are not JSON. */
  open<Name extends ActionName>(name: Name, input: InputOf<Name>, options?: Options): Promise<Response>;
  url<Name extends ActionName>(name: Name, input: InputOf<Name>): string;
}

/** `send` gets a URL that starts at the server's root. `Options` pass through to it, such as a signal or a file. */
export function createClient<Response extends HttpResponse, Options>(
  routes: RouteTable,
  send: (url: string, request: HttpRequest, options?: Options) => Promise<Response>,
): Client<Response, Options> {
  async function open(name: ActionName, input: object, options?: Options): Promise<Response> {
    const { url, json } = encodeInput(routes[name], input);
    const headers: Record<string, string> = json ? { 'content-type': 'application/json' } : {};
    const response = await send(url, { method: routes[name].method, headers, body: json }, options);
    if (!response.ok) throw await errorFrom(response);
    return response;
  }

  return {
    open,
    call: async (name, input, options) =>
      (await (await open(name, input, options)).json()) as OutputOf<typeof name>,
    url: (name, input) => encodeInput(routes[name], input).url,
  };
}

async function errorFrom(response: HttpResponse): Promise<DroverError> {
  const body = (await response.json().catch(() => null)) as { error?: ErrorBody } | null;
  if (body?.error?.code) return DroverError.from(body.error);
  return new DroverError(
    'unreachable',
    `Something other than Drover answered, with status ${response.status}.`,
    'Check that the server is running, and any proxy in front of it.',
  );
}

export async function allPages<Item>(load: (cursor?: string) => Promise<Page<Item>>): Promise<Item[]> {
  const items: Item[] = [];
  let cursor: string | undefined;
  do {
    const page = await load(cursor);
    items.push(...page.items);
    cursor = page.nextCursor ?? undefined;
  } while (cursor);
  return items;
}
