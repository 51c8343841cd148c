import type { OpenDriver } from '../driver';

export const openAcp: OpenDriver = () => Promise.reject(new Error('To be written.'));
