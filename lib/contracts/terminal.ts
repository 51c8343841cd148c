// What a terminal is made of, for the API, the socket and the host alike.
import { z } from 'zod';
import { LIMITS } from '../limits';

export const cols = z.number().int().min(LIMITS.minCols).max(LIMITS.maxCols);
export const rows = z.number().int().min(LIMITS.minRows).max(LIMITS.maxRows);

export const theme = z.enum(['light', 'dark']);
export type Theme = z.infer<typeof theme>;

export const activity = z.enum(['working', 'waiting', 'idle']);
export type Activity = z.infer<typeof activity>;

export const sessionStatus = z.enum(['running', 'exited', 'lost']);
export type SessionStatus = z.infer<typeof sessionStatus>;

export const screen = z.object({
  lines: z.array(z.string()),
  cursor: z.object({ x: z.number(), y: z.number() }),
  cols: z.number(),
  rows: z.number(),
});
export type ScreenText = z.infer<typeof screen>;

export const vitals = z.object({
  sessionId: z.string(),
  cpuPercent: z.number().describe('Of one core, for the whole process tree.'),
  memoryBytes: z.number().describe('Resident memory of the whole process tree.'),
  lastLines: z.array(z.string()),
});
export type Vitals = z.infer<typeof vitals>;
