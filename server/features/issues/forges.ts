// Where GitHub, GitLab and Gitea keep an issue. A token goes only to the host that the user has named with it.
import type { Env } from '../../platform/login-env';
import type { Reference } from './reference';

export interface Source {
  issueUrl: string;
  commentsUrl: string;
  /** For people. */
  pageUrl: string;
  headers: Record<string, string>;
  /** How to give it a token. */
  tokenHint: string;
}

interface Forge {
  hostVariable: string;
  tokenVariables: string[];
  /** The host that its token is for while `hostVariable` is not set. */
  home?: string;
  scheme: string;
  locate(origin: string, reference: Reference): Pick<Source, 'issueUrl' | 'commentsUrl' | 'pageUrl'>;
}

function likeGitHub(apiOf: (origin: string) => string, query: string): Forge['locate'] {
  return (origin, { repository, number }) => {
    const issueUrl = `${apiOf(origin)}/repos/${repository}/issues/${number}`;
    return {
      issueUrl,
      commentsUrl: `${issueUrl}/comments${query}`,
      pageUrl: `${origin}/${repository}/issues/${number}`,
    };
  };
}

const GITHUB: Forge = {
  ...{ hostVariable: '', tokenVariables: ['GH_TOKEN', 'GITHUB_TOKEN'], home: 'github.com', scheme: 'Bearer' },
  locate: likeGitHub(() => 'https://api.github.com', '?per_page=100'),
};
const ENTERPRISE: Forge = {
  ...{ hostVariable: 'GH_HOST', tokenVariables: ['GH_ENTERPRISE_TOKEN'], scheme: 'Bearer' },
  locate: likeGitHub((origin) => `${origin}/api/v3`, '?per_page=100'),
};
const GITEA: Forge = {
  ...{ hostVariable: 'GITEA_HOST', tokenVariables: ['GITEA_TOKEN'], scheme: 'token' },
  locate: likeGitHub((origin) => `${origin}/api/v1`, ''),
};
const GITLAB: Forge = {
  ...{ hostVariable: 'GITLAB_HOST', tokenVariables: ['GITLAB_TOKEN'], home: 'gitlab.com', scheme: 'Bearer' },
  locate(origin, { repository, number }) {
    const issueUrl = `${origin}/api/v4/projects/${encodeURIComponent(repository)}/issues/${number}`;
    const commentsUrl = `${issueUrl}/notes?sort=asc&per_page=100`;
    return { issueUrl, commentsUrl, pageUrl: `${origin}/${repository}/-/issues/${number}` };
  },
};

function ownHostOf({ hostVariable, home }: Forge, env: Env): URL | null {
  const named = env[hostVariable]?.trim() || home;
  return named ? URL.parse(/^https?:\/\//i.test(named) ? named : `https://${named}`) : null;
}

/** One, if the host is known. Otherwise each kind, to be tried in turn. */
export function sourcesOf(reference: Reference, env: Env): Source[] {
  const { host, protocol, isGitLab } = reference;
  const known = [GITHUB, GITLAB, GITEA, ENTERPRISE].find(
    (forge) => forge.home === host || ownHostOf(forge, env)?.host === host,
  );
  return (known ? [known] : isGitLab ? [GITLAB] : [GITEA, GITLAB, ENTERPRISE]).map((forge) => {
    const own = ownHostOf(forge, env);
    const isOwn = own?.host === host;
    const isLocal = /^(localhost|127\.[\d.]+|\[::1\])(:|$)/.test(host);
    // The user's own setting says whether a token may travel without TLS, and a pasted URL does not.
    const origin = isOwn ? own.origin : `${protocol ?? (isLocal ? 'http:' : 'https:')}//${host}`;
    const token = isOwn ? forge.tokenVariables.map((name) => env[name]?.trim()).find(Boolean) : undefined;
    const names = isOwn
      ? forge.tokenVariables[0]
      : known || isGitLab
        ? `${forge.hostVariable} and ${forge.tokenVariables[0]}`
        : 'GITEA_HOST and GITEA_TOKEN, GITLAB_HOST and GITLAB_TOKEN, or GH_HOST and GH_ENTERPRISE_TOKEN';
    return {
      ...forge.locate(origin, reference),
      headers: { accept: 'application/json', ...(token && { authorization: `${forge.scheme} ${token}` }) },
      tokenHint: token ? `check that ${names} may read it.` : `set ${names} in the project's variables.`,
    };
  });
}
