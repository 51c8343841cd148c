// Whether a program that has just ended is followed by its launch's fallback.
import type { Launch } from './protocol';
import type { Screen } from './screen';

/** A refusal is the last thing printed: a few lines, more in a narrow terminal. */
const LAST_LINES = 12;

/** Text wraps anywhere. */
const squeeze = (text: string): string => text.replace(/\s+/g, '');

export function fallbackAfter(
  { fallback, ...launch }: Launch,
  exitCode: number,
  screen: Screen,
): Launch | undefined {
  if (!fallback || exitCode === 0) return undefined;
  const said = squeeze(screen.lastLines(LAST_LINES).join(''));
  return fallback.after.some((text) => said.includes(squeeze(text)))
    ? { ...launch, argv: fallback.argv }
    : undefined;
}
