// State that lives in the address's query, so that a view can be reloaded and linked to.
import { useSearchParams } from 'next/navigation';

/** An empty value removes its name. */
function setQuery(changes: Record<string, string>): void {
  const url = new URL(location.href);
  for (const [name, value] of Object.entries(changes)) {
    if (value) url.searchParams.set(name, value);
    else url.searchParams.delete(name);
  }
  history.replaceState(null, '', url);
}

export function useAddressQuery(): [URLSearchParams, typeof setQuery] {
  return [useSearchParams(), setQuery];
}
