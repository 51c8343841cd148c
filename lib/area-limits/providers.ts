export const PROVIDER_LIMITS = {} as const;
