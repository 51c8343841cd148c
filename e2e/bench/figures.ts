// What a scenario reports, and the ways to take and sum up its samples.
import type { Stage } from './stage';

export interface Figure {
  name: string;
  unit: string;
  /** By contender. A string says why there is no number. */
  values: Record<string, number | string>;
  /** The number that is judged, and what it counts, such as "× WeTTY". Without a bound it is only shown. */
  ratio?: { value: number; of: string; atMost?: number; atLeast?: number };
}

export type Scenario = (stage: Stage) => Promise<Figure[]>;

export function percentile(samples: number[], percent: number): number {
  const sorted = samples.toSorted((a, b) => a - b);
  return sorted[Math.max(0, Math.ceil((percent / 100) * sorted.length) - 1)];
}

export const median = (samples: number[]): number => percentile(samples, 50);

/** Gives each subject a turn in every round, in rotating order, so that other load hits all alike. */
export async function interleave<Subject extends { name: string }>(
  subjects: Subject[],
  rounds: number,
  sample: (subject: Subject) => Promise<number | number[]>,
): Promise<Record<string, number[]>> {
  const samples = Object.fromEntries(subjects.map(({ name }) => [name, [] as number[]]));
  for (let round = 0; round < rounds; round++) {
    for (let turn = 0; turn < subjects.length; turn++) {
      const subject = subjects[(round + turn) % subjects.length];
      samples[subject.name].push(...[await sample(subject)].flat());
    }
  }
  return samples;
}

/** A percentile of each contender's milliseconds, with Drover's as a multiple of WeTTY's. */
export function besideWetty(
  name: string,
  samples: Record<string, number[]>,
  percent: number,
  atMost?: number,
): Figure {
  const values = Object.fromEntries(
    Object.entries(samples).map(([who, own]) => [who, percentile(own, percent)]),
  );
  return { name, unit: 'ms', values, ratio: { value: values.Drover / values.WeTTY, of: '× WeTTY', atMost } };
}
