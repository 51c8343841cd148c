// The one error type that people see: what went wrong, and the way out.

export const ERROR_STATUS = {
  invalid_input: 400,
  unauthenticated: 401,
  forbidden: 403,
  /** An extension has stopped the action. */
  vetoed: 403,
  not_found: 404,
  conflict: 409,
  merge_conflict: 409,
  /** It can be repeated with `force`. */
  would_lose_work: 409,
  too_large: 413,
  command_not_found: 422,
  folder_missing: 422,
  git_failed: 422,
  invalid_config: 422,
  /** An action that an extension adds has said no. */
  refused: 422,
  session_not_running: 409,
  agent_not_ready: 409,
  rate_limited: 429,
  limit_reached: 429,
  quota_exceeded: 429,
  internal: 500,
  push_failed: 502,
  extension_failed: 502,
  /** The app behind a preview gave no answer. */
  app_unavailable: 502,
  /** GitHub, GitLab or Gitea gave no usable answer. */
  forge_unavailable: 502,
  /** A GPU machine cannot be reached, or its model has failed. */
  pod_unavailable: 502,
  /** Telegram, Slack or WhatsApp gave no usable answer. */
  channel_unavailable: 502,
  /** The git remote through which work travels between nodes has failed. */
  remote_unavailable: 502,
  starting: 503,
  database_unavailable: 503,
  host_unavailable: 503,
  /** What was asked for is on another node, which does not answer. */
  node_offline: 503,
  /** Raised by clients: no answer came from the server. */
  unreachable: 503,
  disk_full: 507,
} as const;
export type ErrorCode = keyof typeof ERROR_STATUS;

export interface ErrorBody {
  code: ErrorCode;
  message: string;
  hint?: string;
  /** The files that are in the way, or in conflict. */
  files?: string[];
}

export class DroverError extends Error {
  override name = 'DroverError';

  constructor(
    readonly code: ErrorCode,
    message: string,
    readonly hint?: string,
    readonly files?: string[],
  ) {
    super(message);
  }

  static from(body: ErrorBody): DroverError {
    return new DroverError(body.code, body.message, body.hint, body.files);
  }

  toJSON(): ErrorBody {
    const { code, message, hint, files } = this;
    return { code, message, ...(hint && { hint }), ...(files && { files }) };
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a system or database error, also when a library has wrapped it. */
export function codeOf(error: unknown): string | undefined {
  if (typeof error !== 'object' || error === null) return undefined;
  if ('code' in error && typeof error.code === 'string') return error.code;
  return 'cause' in error ? codeOf(error.cause) : undefined;
}

/** `53100` is how Postgres says it. */
export function isDiskFull(error: unknown): boolean {
  return ['ENOSPC', 'EDQUOT', '53100'].includes(codeOf(error) ?? '');
}

export function diskFull(): DroverError {
  return new DroverError(
    'disk_full',
    'The disk is full.',
    'Free some space and try again. Running sessions go on meanwhile.',
  );
}
