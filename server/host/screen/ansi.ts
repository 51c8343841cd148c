// The pieces that escape sequences are written with.

export const ESC = '\x1b';
export const CSI = '\x1b[';
export const OSC = '\x1b]';
export const DCS = '\x1bP';
export const ST = '\x1b\\';
export const BEL = '\x07';

/** Does nothing, except that a combining mark or REP after it no longer applies to the character before it. */
export const SEPARATOR = ST;

/** A blank that is two columns wide in every Unicode version. */
export const WIDE_BLANK = '\u3000';

/** Columns and rows count from zero here, as in xterm's buffers. */
export const moveTo = (x: number, y: number): string => `${CSI}${y + 1};${x + 1}H`;
export const moveToColumn = (x: number): string => `${CSI}${x + 1}G`;
export const privateMode = (mode: number, on: boolean): string => `${CSI}?${mode}${on ? 'h' : 'l'}`;
export const ansiMode = (mode: number, on: boolean): string => `${CSI}${mode}${on ? 'h' : 'l'}`;
