// What streams of server-sent events have in common.

/** Proxies drop a connection that is silent for a minute. */
export const HEARTBEAT_MS = 20_000;
