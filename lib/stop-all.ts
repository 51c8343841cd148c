// What has to be typed to stop everything. It stands apart from the contract so that the page loads no schema.

export const STOP_ALL = 'stop all';

export const confirmsStopAll = (typed: string): boolean => typed.trim().toLowerCase() === STOP_ALL;
