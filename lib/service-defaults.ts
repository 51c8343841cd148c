// What a service's definition means where it is silent. Apart from the schemas, so that the page can show it.

export const SERVICE_DEFAULTS = {
  port: true,
  auto: true,
  maxRestarts: 3,
  keepHost: false,
  ready: { timeoutSeconds: 120 },
  health: { intervalSeconds: 10, timeoutSeconds: 5, failures: 3, onFailure: 'notify' },
} as const;
