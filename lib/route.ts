// Where an action lives on the wire. Free of zod, so that the browser can use it at no cost.
import type { Action } from './action';

export const API_PREFIX = '/api/v1';

export type Route = Pick<Action, 'method' | 'path' | 'upload'>;

export function pathParams(route: Route): string[] {
  return [...route.path.matchAll(/:(\w+)/g)].map((match) => match[0].slice(1));
}

export function hasJsonBody(route: Route): boolean {
  return route.method !== 'GET' && route.method !== 'DELETE' && !route.upload;
}

/** Spreads an input over the path, the query and the body. */
export function encodeInput(route: Route, input: object): { url: string; json?: string } {
  const rest = new Map<string, unknown>(Object.entries(input).filter(([, value]) => value !== undefined));
  const path = route.path.replace(/:(\w+)/g, (_, name: string) => {
    const value = rest.get(name);
    rest.delete(name);
    return encodeURIComponent(String(value));
  });
  if (hasJsonBody(route)) return { url: API_PREFIX + path, json: JSON.stringify(Object.fromEntries(rest)) };
  const query = [...rest].map(([name, value]) => `${name}=${encodeURIComponent(String(value))}`).join('&');
  return { url: API_PREFIX + path + (query && `?${query}`) };
}
