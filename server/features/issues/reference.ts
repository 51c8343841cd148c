// Reads `host/owner/repo#14` or an issue's URL.
import { DroverError } from '@/lib/errors';

export interface Reference {
  /** With the port, in lower case. */
  host: string;
  /** Undefined unless a URL has said. */
  protocol: 'http:' | 'https:' | undefined;
  /** `owner/repo`; on GitLab, with any subgroups. */
  repository: string;
  number: number;
  /** Its URL has the `/-/` that only GitLab's have. */
  isGitLab: boolean;
}

export function parseReference(given: string): Reference {
  const text = given.trim().replace(/^<(.*)>$/, '$1');
  const protocol = /^(https?:)\/\//i.exec(text)?.[1]?.toLowerCase() as Reference['protocol'];
  const url = URL.parse(protocol ? text : `https://${text}`);
  const path = url?.pathname.replace(/\/$/, '') ?? '';
  const [, before, dash, kind, inPath] =
    /^\/(.+?)(\/-)?\/(issues|work_items|pulls?|merge_requests)\/(\d{1,9})(?:\/[a-z]+)?$/i.exec(path) ?? [];
  const repository = (before ?? path.slice(1)).replace(/\.git$/i, '');
  const number = Number(inPath ?? /^#(\d{1,9})$/.exec(url?.hash ?? '')?.[1]);
  if (!url || url.username || !number || !/^[\w.+-]+(\/[\w.+-]+)+$/.test(repository))
    throw new DroverError(
      'invalid_input',
      'That is not the address of an issue.',
      'Write it like github.com/owner/repo#14, or paste its URL.',
    );
  if (/^(pull|merge)/i.test(kind ?? '')) throw notAnIssue();
  return {
    host: url.host.replace(/^www\.(?=git(hub|lab)\.com$)/, ''),
    protocol,
    repository,
    number,
    isGitLab: dash !== undefined,
  };
}

export function notAnIssue(): DroverError {
  return new DroverError(
    'invalid_input',
    'That is a pull request, not an issue.',
    'Make a workspace from its branch instead.',
  );
}

/** The same however it was written. */
export function keyOf({ host, repository, number }: Reference): string {
  return `${host}/${repository.toLowerCase()}#${number}`;
}
