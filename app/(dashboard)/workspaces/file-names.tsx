// A list of paths that shows the first few, and the rest on request.
import { useState, type ReactNode } from 'react';

const FIRST_SHOWN = 6;

/** `aside` is shown after a path. */
export function FileNames({
  paths,
  aside,
}: {
  paths: string[];
  aside?: (path: string) => ReactNode;
}): ReactNode {
  const [all, setAll] = useState(false);
  const shown = all ? paths : paths.slice(0, FIRST_SHOWN);
  return (
    <>
      <ul className="text-xs leading-5 wrap-anywhere text-muted">
        {shown.map((path) => (
          <li key={path}>
            <bdi className="font-mono">{path}</bdi> {aside?.(path)}
          </li>
        ))}
      </ul>
      {shown.length < paths.length && (
        <button
          type="button"
          onClick={() => setAll(true)}
          className="text-xs font-medium text-accent-ink hover:underline max-md:min-h-control"
        >
          Show {paths.length - shown.length} more
        </button>
      )}
    </>
  );
}
