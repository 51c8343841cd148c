export const providerActions = {};
