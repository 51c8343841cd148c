// Reads what the survey script has printed on a pod.
import type { Gpu } from '@/lib/contracts/pods';
import { DroverError } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import { storable } from '../../platform/events';

const SAID_CHARS = 200;

export interface Survey {
  gpus: Gpu[];
  /** What nvidia-smi said in place of a list. */
  gpuTrouble: string | undefined;
  vllm: string | null;
  ports: number[];
  /** By id. A number is its exit code. */
  models: Map<string, { state: 'alive' | 'gone' | number; log: string[] }>;
}

/** A GPU that shares the machine's memory gives `[N/A]`. */
const mib = (text: string): number => Number(/^\d{1,9}\b/.exec(text.trim())?.[0] ?? 0);

function gpuIn(line: string): Gpu[] {
  const [, index, total = '', used = '', name = ''] = /^\s*(\d{1,4}),([^,]*),([^,]*),(.*)/.exec(line) ?? [];
  if (!index) return [];
  return [
    {
      index: Number(index),
      name: name.trim().slice(0, SAID_CHARS),
      totalMib: mib(total),
      usedMib: mib(used),
    },
  ];
}

export function readSurvey(podId: string, output: string): Survey {
  const lines = storable(output)
    .replace(/^\ufeff/, '')
    .split(/\r?\n/);
  if (!lines.includes('@end'))
    throw new DroverError(
      'pod_unavailable',
      `The pod ${podId} lets ssh in, but runs no commands.`,
      "Use the machine's direct SSH address. A vendor's proxy may offer only a terminal.",
    );
  const tagged = (tag: string): string[] =>
    lines.flatMap((line) => (line.startsWith(`@${tag} `) ? line.slice(tag.length + 2) : []));
  const gpus = tagged('gpu').flatMap(gpuIn).slice(0, LIMITS.podGpus);
  const models: Survey['models'] = new Map();
  for (const [id = '', state = ''] of tagged('model')
    .slice(0, LIMITS.podModels)
    .map((line) => line.split(' '))) {
    const known = state === 'alive' ? state : /^\d+$/.test(state) ? Number(state) : 'gone';
    models.set(id, { state: known, log: tagged(`log ${id}`) });
  }
  return {
    ...{ gpus, models, vllm: tagged('vllm')[0]?.trim().slice(0, SAID_CHARS) || null },
    gpuTrouble: gpus.length > 0 ? undefined : (tagged('gpu')[0] ?? 'nothing').slice(0, SAID_CHARS),
    ports: tagged('port').map((hex) => parseInt(hex, 16)),
  };
}
