// `drover completion`: a script for each shell, which asks this same command what may come next.
import { Argument, type Command, Option } from 'commander';
import { usage } from './failures';
import { examples } from './options';
import { suggest } from './suggestions';

/** None lets the shell expand a suggestion, since names come from users and agents. */
const SCRIPTS: Record<string, string> = {
  bash: `_drover() {
  local line words
  # Bash's own words are also cut at = and :, so take them from the line.
  read -a words <<< "\${COMP_LINE:0:COMP_POINT}_"
  words[\${#words[@]}-1]=\${words[\${#words[@]}-1]%_}
  local last=\${words[\${#words[@]}-1]} before=
  [[ $last == *:* && $COMP_WORDBREAKS == *:* ]] && before=\${last%:*}:
  COMPREPLY=()
  while IFS= read -r line; do
    line=\${line%%$'\\t'*}
    printf -v line %q "\${line#"$before"}"
    COMPREPLY+=("$line")
  done < <(drover completion --for -- "\${words[@]:1}" 2>/dev/null)
}
complete -o default -F _drover drover`,
  zsh: `#compdef drover
_drover() {
  local line
  local -a found
  for line in "\${(@f)$(drover completion --for -- "\${(@Q)words[2,CURRENT]}" 2>/dev/null)}"; do
    [[ -n $line ]] && found+=("\${\${\${line%%$'\\t'*}//\\\\/\\\\\\\\}//:/\\\\:}:\${line#*$'\\t'}")
  done
  if (( $#found )); then _describe drover found; else _files; fi
}
if [[ $funcstack[1] == _drover ]]; then _drover; else compdef _drover drover; fi`,
  fish: `function __drover_complete
  set -l last (commandline -ct | string unescape)
  set -l found (drover completion --for -- (commandline -opc)[2..] "$last" 2>/dev/null)
  if set -q found[1]
    printf '%s\\n' $found
  else
    __fish_complete_path "$last"
  end
end
complete -c drover -f -a '(__drover_complete)'`,
};

export function addCompletionCommand(program: Command): void {
  const shells = Object.keys(SCRIPTS);
  const shell = new Argument('[shell]', 'the shell');
  shell.argChoices = shells;
  const command = program
    .command('completion')
    .description('print the script that completes commands, flags and names')
    .addArgument(shell)
    .addOption(new Option('--for').hideHelp())
    .allowExcessArguments()
    .action(async (name: string = '', options: { for?: boolean }) => {
      if (options.for) return void process.stdout.write(await suggest(program, command.args));
      if (!shells.includes(name)) throw usage(`Name a shell: ${shells.join(', ')}.`);
      console.log(SCRIPTS[name]);
    });
  examples(
    command,
    'completion bash >> ~/.bashrc',
    'completion zsh >> ~/.zshrc',
    'completion fish > ~/.config/fish/completions/drover.fish',
  );
}
