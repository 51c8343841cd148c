// Model pods: GPU machines that are reached by ssh, and the models that vLLM serves on them.
import { z } from 'zod';
import { defineAction, READ_ONLY } from '../action';
import { LIMITS } from '../limits';
import { flag, modelName, nothing, ok, pageOf, text, timestamp } from './common';

const shortName = z
  .string()
  .trim()
  .toLowerCase()
  .max(LIMITS.podNameChars)
  .regex(/^[a-z\d][\w-]*$/, 'may have letters, digits, and after the first of them _ and -');
const servedName = z
  .string()
  .trim()
  .toLowerCase()
  .max(LIMITS.podNameChars)
  .regex(/^[a-z\d][\w.-]*$/, 'may have letters, digits, and after the first of them . _ and -');
const line = text.trim().max(LIMITS.podCommandChars);

const ofPod = z.object({ id: shortName.describe("The pod's name.") });
const ofModel = ofPod.extend({ name: servedName.describe("The model's name on this pod.") });
const force = flag.default(false).describe('Also if the pod cannot be reached. Whatever runs there goes on.');
const waitSeconds = z.number().min(0).max(LIMITS.podWaitSeconds).default(0);

const gpu = z.object({
  index: z.number(),
  name: z.string(),
  totalMib: z.number().describe('0 if nvidia-smi does not say.'),
  usedMib: z.number(),
});
export type Gpu = z.infer<typeof gpu>;

const podModel = z.object({
  name: z.string(),
  model: z.string().describe('What vLLM loads: an id on Hugging Face, or a folder of the pod.'),
  chatModel: z.string().describe("As provider/id, which is what a session's or a task's `model` takes."),
  status: z
    .enum(['starting', 'running', 'failed', 'lost'])
    .describe('A lost one is gone without an exit code, as after a restart of the pod.'),
  message: z.string().nullable().describe("vLLM's error, or while it starts the last line of its log."),
  gpus: z.array(z.number()),
  memoryShare: z.number().describe('Of each of its GPUs.'),
  port: z.number().describe("On the pod's loopback."),
  args: z.array(z.string()),
  callsTools: z.boolean().describe('Without that, no agent can use it.'),
  contextTokens: z.number().nullable(),
  createdAt: timestamp,
});
export type PodModel = z.infer<typeof podModel>;

const pod = z.object({
  id: z.string().describe('Its name.'),
  models: z.array(podModel),
  gpus: z.array(gpu),
  ssh: z.string().describe('The parts of the given command that are used.'),
  fingerprint: z.string().nullable().describe('Of the host key, once that is confirmed.'),
  setup: z.enum(['none', 'running', 'done', 'failed']),
  terminalId: z.string().nullable().describe('The terminal of its last set-up.'),
  problem: z.string().nullable().describe('Why the last look at it failed.'),
  vllm: z.string().nullable().describe('The version that set-up found.'),
  vllmVersion: z.string().nullable().describe('The version to install.'),
  cacheDir: z.string().nullable(),
  mountCommand: z.string().nullable(),
  hfToken: z.enum(['stored', 'none', 'unreadable']),
  checkedAt: timestamp.nullable(),
});
export type Pod = z.infer<typeof pod>;

const podPreset = z.object({
  name: z.string(),
  model: z.string(),
  gpus: z.array(z.number()).describe('Those that it would get now.'),
  contextTokens: z.number().nullable(),
  problem: z.string().nullable().describe('Why it does not fit.'),
});
export type PodPreset = z.infer<typeof podPreset>;

const settings = z.object({
  ssh: line.min(1, 'must not be empty').describe('Such as: ssh root@203.0.113.7 -p 2222 -i ~/.ssh/gpu'),
  hfToken: text
    .max(LIMITS.providerKeyChars)
    .nullish()
    .describe('For gated models on Hugging Face. Left out or empty, it is kept. Null removes it.'),
  cacheDir: line
    .regex(/^(~?\/[^\x00-\x1f]*)?$/, 'must start with / or ~/')
    .nullish()
    .describe('The folder of the pod where downloaded models are kept.'),
  mountCommand: line
    .nullish()
    .describe('Set-up runs it on the pod, unless something is mounted at cacheDir.'),
  vllmVersion: line
    .regex(/^(\d[\w.+]{0,30})?$/, 'is not a version, such as 0.11.0')
    .nullish()
    .describe("By default the pod's own vLLM is used, or else the newest is installed."),
});

export const podProvider = (podId: string): string => `pod-${podId}`;
export const podTerminal = (podId: string): string => `pod-${podId}`;
export const podOfTerminal = (terminalId: string): string | undefined => /^pod-(.+)/.exec(terminalId)?.[1];

const admin = { permission: 'server:admin' } as const;
const read = { ...admin, method: 'GET', audit: READ_ONLY } as const;
const post = { ...admin, method: 'POST' } as const;
const plainText = { mediaType: 'text/plain; charset=utf-8' };

export const podActions = {
  'pods.list': defineAction({
    ...read,
    summary: 'List the GPU machines and their models, as last seen',
    path: '/pods',
    input: nothing,
    output: pageOf(pod),
  }),
  'pods.get': defineAction({
    ...read,
    summary: 'Get a pod and its models, as last seen',
    path: '/pods/:id',
    input: ofPod,
    output: pod,
  }),
  'pods.create': defineAction({
    ...post,
    summary: 'Register a GPU machine by its SSH command',
    path: '/pods',
    audit: 'pod.created',
    input: z.object({ name: shortName, ...settings.shape }),
    output: pod,
  }),
  'pods.update': defineAction({
    ...admin,
    summary: "Change a pod's SSH command, token, cache or version of vLLM",
    method: 'PATCH',
    path: '/pods/:id',
    audit: 'pod.updated',
    input: ofPod.extend(settings.partial().shape),
    output: pod,
  }),
  'pods.delete': defineAction({
    ...admin,
    summary: "Stop a pod's models, and forget it",
    method: 'DELETE',
    path: '/pods/:id',
    audit: 'pod.deleted',
    input: ofPod.extend({ force }),
    output: ok,
  }),
  'pods.fingerprint': defineAction({
    ...read,
    summary: 'Read the fingerprint of the host key that a pod shows now, without logging in',
    path: '/pods/:id/fingerprint',
    input: ofPod,
    output: z.object({ type: z.string(), fingerprint: z.string(), trusted: z.boolean() }),
  }),
  'pods.trust': defineAction({
    ...post,
    summary: "Confirm a pod's host key. No other is accepted afterwards",
    path: '/pods/:id/trust',
    audit: 'pod.trusted',
    input: ofPod.extend({ fingerprint: line.describe('As SHA256:…') }),
    output: pod,
  }),
  'pods.setUp': defineAction({
    ...post,
    summary: "Find a pod's GPUs, mount its cache and install vLLM, in a terminal. It is safe to repeat",
    path: '/pods/:id/setup',
    audit: 'pod.setup_started',
    input: ofPod.extend({ waitSeconds: waitSeconds.describe('Wait for its end, and fail if it does.') }),
    output: pod,
  }),
  'pods.setupLog': defineAction({
    ...read,
    summary: "Download what a pod's set-ups have printed",
    path: '/pods/:id/setup/log',
    input: ofPod,
    output: plainText,
  }),
  'pods.check': defineAction({
    ...post,
    summary: "Look at a pod's GPUs and models now",
    path: '/pods/:id/check',
    audit: { none: 'What it finds changed is an event of its own.' },
    input: ofPod,
    output: pod,
  }),
  'pods.presets': defineAction({
    ...read,
    summary: 'List the presets, and how each would fit on the free GPUs of a pod',
    path: '/pods/:id/presets',
    input: ofPod,
    output: pageOf(podPreset),
  }),
  'pods.start': defineAction({
    ...post,
    summary: 'Start a model on a pod. GPUs and a port are assigned',
    path: '/pods/:id/models',
    audit: 'pod.model_started',
    input: ofPod.extend({
      model: modelName.describe('A preset, an id on Hugging Face, or a folder of the pod.'),
      name: servedName.optional().describe('By default it is made from the model.'),
      args: line.default('').describe('More arguments for `vllm serve`, as one line.'),
      gpus: z
        .number()
        .int()
        .min(1)
        .max(LIMITS.podGpus)
        .optional()
        .describe('How many. By default the fewest.'),
      sizeGb: z
        .number()
        .min(0)
        .max(1e5)
        .optional()
        .describe('Of the weights, for a model without a preset. By default it is guessed from the name.'),
      waitSeconds: waitSeconds.describe("Wait until it is healthy, and fail with vLLM's error if it ends."),
    }),
    output: podModel,
  }),
  'pods.stop': defineAction({
    ...admin,
    summary: 'Stop a model, and remove its entry and its log',
    method: 'DELETE',
    path: '/pods/:id/models/:name',
    audit: 'pod.model_stopped',
    input: ofModel.extend({ force }),
    output: ok,
  }),
  'pods.clear': defineAction({
    ...post,
    summary: 'Remove the entries of the models that no longer run on a pod',
    path: '/pods/:id/clear',
    audit: 'pod.cleared',
    input: ofPod,
    output: z.object({ cleared: z.array(z.string()) }),
  }),
  'pods.log': defineAction({
    ...read,
    summary: "Read or follow vLLM's log of a model",
    path: '/pods/:id/models/:name/log',
    input: ofModel.extend({
      lines: z.coerce.number<number>().int().min(1).max(LIMITS.podLogLines).default(200),
      follow: flag.default(false),
    }),
    output: plainText,
  }),
  'pods.test': defineAction({
    ...post,
    summary: 'Send a prompt to a running model through its tunnel, and give the answer',
    path: '/pods/:id/models/:name/test',
    audit: READ_ONLY,
    input: ofModel.extend({ prompt: line.min(1, 'must not be empty').default('Say hello in one sentence.') }),
    output: z.object({ answer: z.string(), tokens: z.number().nullable(), durationMs: z.number() }),
  }),
};
