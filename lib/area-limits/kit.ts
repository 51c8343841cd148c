export const KIT_LIMITS = {} as const;
