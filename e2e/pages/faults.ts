// Collects what no page may do: throw, log an error, or break the content security policy.
import type { BrowserContext, ConsoleMessage } from '@playwright/test';

/** The browser's own note of a refused call or an absent server, both of which tests cause on purpose. */
function isNetworkNote(message: ConsoleMessage) {
  const text = message.text();
  if (/^WebSocket connection to .* failed|^Failed to load resource: net::/.test(text)) return true;
  if (text === 'An unknown error occurred when fetching the script.') return true;
  const isCall = /\/(api|socket\.io)\/|\/nowhere$/.test(message.location().url);
  return isCall && /^Failed to load resource: .* status of (4\d\d|50[23])/.test(text);
}

export function watchForFaults(context: BrowserContext, faults: string[]) {
  context.on('weberror', (fault) => faults.push(fault.error().stack));
  context.on('console', (message) => {
    const isError = message.type() === 'error' && !isNetworkNote(message);
    if (isError || /Content.Security.Policy/i.test(message.text()))
      faults.push(`${message.text()} (${message.location().url})`);
  });
  return context;
}
