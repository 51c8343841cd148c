// How tightly a program is confined. docs/isolation.md says what each level means.

/** From the loosest. */
export const SANDBOXES = ['off', 'on', 'noNetwork'] as const;
export type Sandbox = (typeof SANDBOXES)[number];

export function isLooser(one: Sandbox, than: Sandbox): boolean {
  return SANDBOXES.indexOf(one) < SANDBOXES.indexOf(than);
}

export function strictest(...levels: (Sandbox | undefined)[]): Sandbox {
  return SANDBOXES.findLast((level) => levels.includes(level)) ?? 'off';
}

export function asStrictAs(least: Sandbox): Sandbox[] {
  return SANDBOXES.filter((level) => !isLooser(level, least));
}
