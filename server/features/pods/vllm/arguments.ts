// Reads the user's arguments for `vllm serve`, as far as they bear on GPUs, ports and secrets.
import { splitWords } from '@/lib/command-words';
import { DroverError } from '@/lib/errors';

const SET_BY_DROVER = 'Leave it out: Drover sets it, and reaches the model through a tunnel.';
const TOKEN_HINT =
  "Give the token in the pod's settings. There it is encrypted, and stays out of command lines.";
const REFUSED: Record<string, string> = {
  '--model': 'Give the model by itself.',
  '--served-model-name': "Give the model's name by itself.",
  '--api-key': 'Leave it out: Drover makes a key, and keeps it out of command lines.',
  '--hf-token': TOKEN_HINT,
  ...Object.fromEntries(
    ['--host', '--port', '--uds', '--ssl-keyfile', '--ssl-certfile'].map((flag) => [flag, SET_BY_DROVER]),
  ),
};
const SHORT: Record<string, string> = {
  ...{ '-tp': '--tensor-parallel-size', '-pp': '--pipeline-parallel-size', '-dp': '--data-parallel-size' },
  '-q': '--quantization',
};
const PARALLEL = ['--tensor-parallel-size', '--pipeline-parallel-size', '--data-parallel-size'];

export interface Arguments {
  words: string[];
  /** By long name. A flag without a value has ''. */
  flags: Map<string, string>;
  /** How many GPUs they ask for, if they say. */
  count?: number;
  share?: number;
}

const mistake = (message: string, hint: string): DroverError =>
  new DroverError('invalid_input', message, hint);

/** vLLM takes `_` for `-`, and a value after `=` or as the next word. */
export function flagsIn(words: string[]): Map<string, string> {
  const flags = new Map<string, string>();
  for (const [at, word] of words.entries()) {
    const [, name, value] = /^(--?[a-z][^=]*)(?:=(.*))?$/is.exec(word) ?? [];
    const next = words[at + 1] ?? '';
    if (name)
      flags.set(SHORT[name] ?? name.replaceAll('_', '-'), value ?? (/^--?[a-z]/i.test(next) ? '' : next));
  }
  return flags;
}

export function refuseToken(text: string, where: string): void {
  if (/hf_[A-Za-z\d]{30,}/.test(text))
    throw mistake(`There is a Hugging Face token in ${where}.`, TOKEN_HINT);
}

export function readArguments(line: string): Arguments {
  refuseToken(line, 'the arguments');
  const words = splitWords(line);
  if (words.length > 0 && !words[0]?.startsWith('-'))
    throw mistake(
      'The arguments must begin with an option.',
      'Give only what follows `vllm serve MODEL`, such as --max-model-len 32768.',
    );
  const flags = flagsIn(words);
  for (const name of flags.keys()) {
    // Python's parser also takes the start of an option's name.
    const meant = [...Object.keys(REFUSED), ...PARALLEL, '--gpu-memory-utilization'].find((known) =>
      known.startsWith(name),
    );
    if (meant && REFUSED[meant]) throw mistake(`${meant} cannot be among the arguments.`, REFUSED[meant]);
    if (meant && meant !== name) throw mistake(`${name} is only the start of an option.`, `Write ${meant}.`);
  }

  const sizes = PARALLEL.flatMap((name) => {
    const value = flags.get(name);
    if (value === undefined || /^[1-9]\d{0,2}$/.test(value)) return value ? Number(value) : [];
    throw mistake(`${name} is "${value}".`, 'Give a whole number of GPUs, such as 2.');
  });
  const given = flags.get('--gpu-memory-utilization');
  const share = given === undefined ? undefined : Number(given);
  if (share !== undefined && !(share > 0 && share <= 1))
    throw mistake(
      `--gpu-memory-utilization is "${given}".`,
      'Give a share above 0 and up to 1, such as 0.45.',
    );
  return {
    words,
    flags,
    share,
    count: sizes.length > 0 ? sizes.reduce((all, size) => all * size) : undefined,
  };
}
