export const PROVIDER_LIMITS = {
  providers: 50,
  providerNameChars: 64,
  providerModels: 1000,
  providerKeyChars: 8192,
  providerAddressChars: 2048,
  /** A local server may have to load the model first. */
  providerTestSeconds: 120,
  providerTestsAtOnce: 4,
  /** OpenRouter's list of models is the longest known, at under 1 MB. */
  providerAnswerBytes: 8 * 1024 * 1024,
  piAnswerSeconds: 30,
  usageDays: 3660,
  usageGroups: 5000,
  usageExportTurns: 1_000_000,
} as const;
