// As much of the shell's language as it takes to see what a script starts, and to quote a name.

/** One word for `sh`. Braces are set apart, or `{web.port}` in a name would be filled in. */
export function quote(word: string): string {
  if (/^[\w@%+:,./-]+$/.test(word)) return word;
  return `'${word.replaceAll("'", "'\\''").replaceAll('{', "{''")}'`;
}

/** A relative path as an argument, which no program can take for an option. */
export function quotePath(path: string): string {
  return quote(path.startsWith('-') ? `./${path}` : path);
}

export interface Script {
  /** Each command, from its program on, without quotes. */
  commands: string[];
  /** Some of them run at the same time. */
  parallel: boolean;
  /** Words that are added at the end become arguments of the last command. */
  takesArguments: boolean;
}

const TOKEN = /(?:\d?[<>]&|&>|[^\s"'\\;&|]|\\[^]|"(?:[^"\\]|\\[^])*"|'[^']*')+|&&|\|\||[;&|\n]|\S/g;
/** What only prepares the environment for the program after it. */
const WRAPPER =
  /^(?:\w+=\S*|cross-env|env(?: -u \w+)?|exec|npx(?: -y| --yes)?|bunx(?: --bun)?|bun (?:run )?--bun|(?:pnpm|yarn|bundle) exec|(?:uv|poetry|pipenv) run|(?:dotenvx?|doppler|infisical|op)(?: \S+)*? --|python[\d.]* -m) /;

export function readScript(line: string): Script {
  const commands: string[][] = [[]];
  let parallel = false;
  let takesArguments = true;
  for (const token of line.trim().match(TOKEN) ?? []) {
    if (/^(&&?|\|\|?|;|\n)$/.test(token)) {
      parallel ||= token === '&';
      commands.push([]);
    } else {
      if (/^#|^["'\\]$|\)$/.test(token)) takesArguments = false;
      commands.at(-1)?.push(token.replace(/["']/g, '').replace(/\s/g, token.includes('=') ? '_' : ' '));
    }
  }
  return {
    commands: commands.filter((words) => words.length).map((words) => unwrap(words.join(' '))),
    parallel,
    takesArguments: takesArguments && Boolean(commands.at(-1)?.length),
  };
}

function unwrap(command: string): string {
  let rest = command;
  while (WRAPPER.test(rest)) rest = rest.replace(WRAPPER, '');
  return rest.replace(/^\S*\bbin\//, '');
}

export const USES_PORT = /\$\{?PORT\b/;

/** Its first group is all that comes before the number. */
export const FIXED_PORT =
  /((?:^|\s)(?:PORT=|--port[= ]|-p ?|(?:-b|--bind|-l|--listen|runserver)[= ](?:\S{0,40}:)?))(\d{2,5})(?=\s|$)/;
