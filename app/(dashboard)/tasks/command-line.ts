// A task's command as one line, which `sh -c` runs to the same effect.

function quote(word: string): string {
  return /^[\w@%+:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

export function commandLineOf(command: string | string[]): string {
  if (typeof command === 'string') return command;
  const [program, flag, line] = command;
  if (command.length === 3 && program === 'sh' && flag === '-c' && line) return line;
  return command.map(quote).join(' ');
}
