// The development servers that a script may start, and how each is told its port.
import { FIXED_PORT, readScript, USES_PORT } from './shell';

interface Tool {
  kind: string;
  starts: RegExp;
  /** Left out for one that reads PORT. */
  flags?: string;
  /** It reads PORT too, so it can do without its flags. */
  flagsAreOptional?: boolean;
  /** For one whose last port option wins: what to add to a script that has one already. */
  overrides?: string;
  env?: Record<string, string>;
  doubt?: string;
}

const PORT = '--port $PORT';
/** Without --strictPort, Vite moves on to the next port, which is another service's. */
const VITE = `${PORT} --strictPort`;
const NEXT = `${PORT} --hostname localhost`;
const NEEDS_BUILD = 'It serves a build, which may be missing or stale.';

const TOOLS: Tool[] = [
  { kind: 'Vite', starts: /^vite preview\b/, flags: VITE, overrides: VITE, doubt: NEEDS_BUILD },
  { kind: 'Vite', starts: /^vite(?! (?:build|optimize)\b)(?: |$)/, flags: VITE, overrides: VITE },
  { kind: 'Next.js', starts: /^next start\b/, overrides: PORT, doubt: NEEDS_BUILD },
  {
    kind: 'Next.js',
    starts: /^next(?: dev\b| -|$)/,
    flags: NEXT,
    flagsAreOptional: true,
    overrides: NEXT,
  },
  { kind: 'Astro', starts: /^astro dev\b/, flags: PORT },
  {
    kind: 'Nuxt',
    starts: /^nux[ti](?: dev\b| -|$)/,
    flags: `${PORT} --host localhost`,
    flagsAreOptional: true,
  },
  { kind: 'React Router', starts: /^react-router dev\b/, flags: VITE },
  { kind: 'Remix', starts: /^remix vite:dev\b/, flags: VITE },
  // The classic compiler's --port is not the app's.
  { kind: 'Remix', starts: /^remix dev\b/ },
  { kind: 'Angular', starts: /^ng (?:serve|s|dev)\b/, flags: PORT },
  {
    kind: 'Create React App',
    starts: /^(?:react-scripts|craco|react-app-rewired) start\b/,
    env: { BROWSER: 'none' },
  },
  { kind: 'Vue CLI', starts: /^vue-cli-service serve\b/, flags: `${PORT} --host localhost` },
  { kind: 'Gatsby', starts: /^gatsby develop\b/, flags: PORT },
  { kind: 'Docusaurus', starts: /^docusaurus start\b/, flags: `${PORT} --no-open`, overrides: PORT },
  { kind: 'VitePress', starts: /^vitepress(?: dev\b|$)/, flags: VITE },
  { kind: 'webpack', starts: /^webpack(?: serve\b|-dev-server\b)/, flags: `${PORT} --host localhost` },
  { kind: 'Parcel', starts: /^parcel(?! (?:build|watch)\b)(?: |$)/ },
  {
    kind: 'Storybook',
    starts: /^(?:storybook dev|start-storybook)\b/,
    flags: `${PORT} --ci`,
    overrides: `${PORT} --ci`,
    doubt: 'Storybook shows components, and is not the app itself.',
  },
  {
    kind: 'Django',
    starts: /^(?:python[\d.]* )?\S*manage\.py runserver\b(?! \S*\d)/,
    flags: '127.0.0.1:$PORT',
  },
  { kind: 'Uvicorn', starts: /^uvicorn /, flags: PORT, overrides: PORT },
  { kind: 'FastAPI', starts: /^fastapi dev\b/, flags: PORT, overrides: PORT },
  { kind: 'Flask', starts: /^flask (?:.* )?run\b/, flags: PORT, overrides: PORT },
  { kind: 'Rails', starts: /^rails (?:server|s)\b/, overrides: PORT },
];

export interface Launch {
  tool?: Tool;
  /** To add to the script, so that it listens on PORT. */
  flags?: string;
  /** Why it may not listen there. */
  doubt?: string;
}

const toolOf = (command: string): Tool | undefined => TOOLS.find(({ starts }) => starts.test(command));

export function launchOf(line: string): Launch {
  const { commands, takesArguments } = readScript(line);
  const at = commands.findLastIndex(toolOf);
  const command = commands[at] ?? '';
  const tool = toolOf(command);
  if (USES_PORT.test(line)) return { tool };

  const reachable = takesArguments && at === commands.length - 1;
  // Before the server, `-p` may be anyone's option.
  const option = FIXED_PORT.exec(tool ? command : line)?.[2];
  const usesFlags = tool?.flags !== undefined && (reachable || !tool.flagsAreOptional);
  const fixed = option ?? (usesFlags ? undefined : /(?:^|\s)PORT=(\d+)/.exec(line)?.[1]);
  if (fixed) {
    if (tool?.overrides && reachable) return { tool, flags: keepingHost(command, tool.overrides) };
    return {
      tool,
      doubt: `The script sets port ${fixed}, which only one workspace can have. Put $PORT there.`,
    };
  }
  if (!tool?.flags || !usesFlags) return { tool };
  if (!reachable)
    return {
      tool,
      doubt: `The script goes on after ${tool.kind}, so its port cannot be passed. Add ${tool.flags} to it.`,
    };
  return { tool, flags: keepingHost(command, tool.flags) };
}

/** An address that the script has chosen stays. */
function keepingHost(command: string, flags: string): string {
  return / (?:-[Hh]|--host(?:name)?)\b/.test(command) ? flags.replace(/ --host\w* \S+/, '') : flags;
}
