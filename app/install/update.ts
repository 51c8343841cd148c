// Moves an open page to the server's new version, at a moment when that loses nothing.
import { toast } from 'sonner';
import { installRoutes } from '../client/api';
import type { Build } from './build';

const RELOADED_FOR_KEY = 'drover.reloaded-for';
/** Keys that are pressed during a reload go nowhere, so it waits for a pause. */
const PAUSE_MS = 3000;
const CHECK_MS = 500;

let ownId: string | undefined;
let timer: number | undefined;
let lastKeyAtMs = -Infinity;

for (const type of ['keydown', 'input'])
  globalThis.addEventListener?.(type, () => (lastKeyAtMs = performance.now()), true);

export function installBuild({ id, routes }: Build): void {
  ownId ??= id;
  installRoutes(routes);
}

/** The browser stores what is typed anywhere else. */
function isBusy(): boolean {
  return performance.now() - lastKeyAtMs < PAUSE_MS || document.querySelector('[role=dialog]') !== null;
}

function reloadWhenFree(id: string): void {
  window.clearTimeout(timer);
  if (isBusy()) return void (timer = window.setTimeout(() => reloadWhenFree(id), CHECK_MS));
  sessionStorage.setItem(RELOADED_FOR_KEY, id);
  location.reload();
}

export async function checkForUpdate(): Promise<void> {
  // If the server is away again, the next connection asks anew.
  const build = await fetch('/api/build', { redirect: 'manual' })
    .then((response) => response.json() as Promise<Build>)
    .catch(() => undefined);
  if (!build || build.id === ownId) return;
  // An open dialog can then still be sent.
  installRoutes(build.routes);
  // A cache in between may keep serving the old page, which must not reload for ever.
  const hasTried = sessionStorage.getItem(RELOADED_FOR_KEY) === build.id;
  toast('Drover has been updated', {
    id: 'update',
    duration: Infinity,
    description: hasTried ? 'Reload to get the new version.' : 'The page reloads when you are done here.',
  });
  if (!hasTried) reloadWhenFree(build.id);
}
