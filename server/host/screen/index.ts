// The emulated screen of one terminal: the truth that every viewer is a copy of.
export { Screen } from './screen';
export type { Signal } from './signals';
