// Bounds the server's young generation, which only a flag at Node's start can do.

/** Left alone, V8 doubles it under steady load until it takes 128 MB, nearly all of it garbage. This is 32 MB. */
const BOUND = '--max-semi-space-size=16';

const SETS_SIZE = /--max[-_]semi[-_]space[-_]size/;

/** What a server's Node needs. A size that the operator has set in NODE_OPTIONS stands. */
export function serverFlags() {
  return SETS_SIZE.test(process.env.NODE_OPTIONS ?? '') ? [] : [BOUND];
}

/** Starts this command again with those flags, under the same pid, so signals and supervisors notice nothing. */
export function restartWithServerFlags() {
  const flags = serverFlags();
  if (flags.length === 0 || SETS_SIZE.test(process.execArgv.join(' '))) return;
  // A channel to the parent would not survive it. A Node without execve gives the flags when it hands over.
  if (process.channel) return;
  process.execve?.(
    process.execPath,
    [process.execPath, ...process.execArgv, ...flags, ...process.argv.slice(1)],
    process.env,
  );
}
