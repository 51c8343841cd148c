export const kitActions = {};
