// A race's agents as text, such as `claude=opus:2,codex:1`, and as the rows of the picker.

export interface Entrant {
  agent: string;
  model: string;
  attempts: number;
}

/** It takes anything, since the text may be half typed. The server judges it. */
export function entrantsIn(field: string): Entrant[] {
  return field
    .split(',')
    .map((part) => part.trim())
    .filter(Boolean)
    .map((part) => {
      const [, who = part, attempts = ''] = /^(.*?) ?: ?(\d{0,9})$/.exec(part) ?? [];
      const [agent = '', ...model] = who.split('=');
      return { agent, model: model.join('='), attempts: Number(attempts || 1) };
    });
}

export function fieldOf(entrants: Entrant[]): string {
  return entrants
    .map(({ agent, model, attempts }) => `${agent}${model && `=${model}`}:${attempts}`)
    .join(',');
}
