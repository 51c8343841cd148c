// The emulated screen of one terminal: the truth that every viewer is a copy of.
export { SCREEN_LIMITS } from './limits';
export { Screen, type ScreenOptions } from './screen';
export type { Signal } from './signals';
