// Reads an SSH command as a GPU vendor prints it. Only what says where to go and how to log in is kept.
import { splitWords } from '@/lib/command-words';
import { DroverError } from '@/lib/errors';

export interface Destination {
  host: string;
  /** By their names in ssh_config, in the order given. */
  options: [name: string, value: string][];
}

/** These can end up in a ProxyCommand of the user's own config, so they hold nothing that a shell reads. */
const HOST = /^[\w:][\w.:-]*$/;
const USER = /^\w[\w.@+-]*$/;
const HOP = String.raw`(\w[\w.+-]*@)?(\w[\w.-]*|\[[\da-f:]+\])(:\d{1,5})?`;
/** ssh would fill in `%h` and `${NAME}`. */
const FILE = /^(?!.*\$\{)[^\x00-\x1f"\\%]+$/;
const ALGORITHMS = /^[\w+^@.,*-]+$/;
const YES_OR_NO = /^(yes|no)$/i;

const KEPT: Record<string, RegExp> = {
  User: USER,
  Port: /^[1-9]\d{0,4}$/,
  IdentityFile: FILE,
  CertificateFile: FILE,
  IdentitiesOnly: YES_OR_NO,
  Compression: YES_OR_NO,
  ProxyJump: new RegExp(`^${HOP}(,${HOP})*$`, 'i'),
  AddressFamily: /^(any|inet6?)$/i,
  HostKeyAlgorithms: ALGORITHMS,
  PubkeyAcceptedAlgorithms: ALGORITHMS,
  PubkeyAcceptedKeyTypes: ALGORITHMS,
};
/** Drover sets these itself, or has no use for them. */
const DROPPED =
  /^(ServerAlive\w+|ConnectTimeout|TCPKeepAlive|LogLevel|BatchMode|RequestTTY|Forward(Agent|X11)|(Local|Remote|Dynamic)Forward|PasswordAuthentication)$/i;
const RUNS_HERE = /^(\w*Command|Match|Include|PKCS11Provider|SecurityKeyProvider|XAuthLocation)$/i;
const OF_HOST_KEYS = /HostKey|KnownHosts|HostAuthentication|CheckHostIP/i;

const WITH_VALUE: Record<string, string> = {
  ...{ p: 'Port', l: 'User', i: 'IdentityFile', J: 'ProxyJump' },
  ...{ L: 'LocalForward', R: 'RemoteForward', D: 'DynamicForward' },
};
const SWITCHES: Record<string, [string, string]> = {
  4: ['AddressFamily', 'inet'],
  6: ['AddressFamily', 'inet6'],
  C: ['Compression', 'yes'],
};
const DROPPED_SWITCHES = 'AaNnqTtvXxY';

const EXAMPLE = 'Write it like: ssh root@203.0.113.7 -p 2222 -i ~/.ssh/key';
const OWN_CONFIG =
  'Leave it out. If the machine needs it, put it in ~/.ssh/config under a Host, and give that name.';
const mistake = (message: string, hint = EXAMPLE): DroverError =>
  new DroverError('invalid_input', message, hint);

function optionOf(given: string, value: string): Destination['options'] {
  const name = Object.keys(KEPT).find((known) => known.toLowerCase() === given.toLowerCase());
  if (name && KEPT[name]?.test(value) && !(name === 'Port' && Number(value) > 65_535)) return [[name, value]];
  if (name) throw mistake(`"${value}" cannot be the ${name} of an SSH command.`);
  if (DROPPED.test(given) || /^StrictHostKeyChecking=(yes|ask|accept-new)$/i.test(`${given}=${value}`))
    return [];
  if (RUNS_HERE.test(given)) throw mistake(`The option ${given} can run a command.`, OWN_CONFIG);
  if (OF_HOST_KEYS.test(given))
    throw mistake(
      `The option ${given} changes how the host key is checked.`,
      'Leave it out. Drover shows the fingerprint once, and then accepts that key only.',
    );
  throw mistake(`Drover does not pass on the option ${given}.`, OWN_CONFIG);
}

/** One word such as `-tp22`. It takes its value from `rest` if it has none. */
function optionsIn(word: string, rest: string[]): Destination['options'] {
  const options: Destination['options'] = [];
  for (let at = 1; at < word.length; at++) {
    const letter = word.charAt(at);
    const [name, pair] = [WITH_VALUE[letter], SWITCHES[letter]];
    if (pair) options.push(pair);
    if (pair || DROPPED_SWITCHES.includes(letter)) continue;
    if (!name && letter !== 'o') throw mistake(`Drover does not pass on the option -${letter}.`, OWN_CONFIG);
    const value = word.slice(at + 1) || rest.shift();
    if (!value) throw mistake(`The option -${letter} has no value.`);
    const [, key = value, setting = ''] = /^\s*(\w+)[\s=]+(.*)$/s.exec(value) ?? [];
    return [...options, ...(name ? optionOf(name, value) : optionOf(key, setting.replace(/^"(.*)"$/, '$1')))];
  }
  return options;
}

function placeIn(word: string): Destination {
  const [, user, bracketed, bare, port] =
    /^(?:ssh:\/\/)?(?:(.*)@)?(?:\[(.*)\]|(.*:.*:.*|[^:]*?))(?::(\d+))?\/?$/is.exec(word) ?? [];
  const host = bracketed ?? bare ?? '';
  if (!HOST.test(host)) throw mistake(`"${word}" is not a host's name or address.`);
  const options = [
    ...(user === undefined ? [] : optionOf('User', user)),
    ...(port ? optionOf('Port', port) : []),
  ];
  return { host, options };
}

/** What a web page or a word processor makes of a command. */
function plain(pasted: string): string {
  return pasted
    .replace(/[\u200b-\u200f\u2060\ufeff]/g, '')
    .replace(/[“”]/g, '"')
    .replace(/[‘’]/g, "'")
    .replace(/(?<=\s)[–—−]/g, '-')
    .trim()
    .replace(/^`(.*)`$/s, '$1')
    .replace(/^[$#>%]\s+/, '');
}

export function parseSshCommand(pasted: string): Destination {
  const words = splitWords(plain(pasted));
  if (/^(sshpass|sudo|scp|sftp|gcloud|aws|az)$/i.test(words[0] ?? '') && words.length > 1)
    throw mistake(`The command must be ssh itself, not ${words[0]}.`);
  if (/^(\/\S*\/)?ssh(\.exe)?$/i.test(words[0] ?? '')) words.shift();

  let host: string | undefined;
  const options: Destination['options'] = [];
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    if (word === '--') continue;
    if (/^-./.test(word)) options.push(...optionsIn(word, words));
    else if (host !== undefined)
      throw mistake('The SSH command goes on after its host.', 'Leave out what it would run there.');
    else {
      const place = placeIn(word);
      host = place.host;
      options.push(...place.options);
    }
  }
  if (host === undefined) throw mistake('The SSH command names no host.');
  // As in ssh, the first value counts, but files add up.
  const counts = ([name, value]: [string, string], at: number): boolean =>
    at === options.findIndex((other) => other[0] === name && (!name.endsWith('File') || other[1] === value));
  return { host, options: options.filter(counts) };
}

export function sshWords({ host, options }: Destination): string[] {
  const user = options.find(([name]) => name === 'User')?.[1];
  const rest = options.flatMap(([name, value]) => {
    const letter = Object.keys(WITH_VALUE).find((one) => WITH_VALUE[one] === name);
    if (name === 'User') return [];
    return letter ? [`-${letter}`, value] : ['-o', `${name}=${value}`];
  });
  return ['ssh', user ? `${user}@${host}` : host, ...rest];
}
