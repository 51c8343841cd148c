// The main text of a form: a prompt, a command, or what its label says.
import type { ComponentProps, ReactNode } from 'react';
import { classes } from '@/app/ui/classes';
import { TextArea } from '../review/text-area';

interface WordsProps extends Partial<Omit<ComponentProps<typeof TextArea>, 'onChange'>> {
  isCommand?: boolean;
  onChange: (text: string) => void;
}

export function Words({ isCommand, label, onChange, ...rest }: WordsProps): ReactNode {
  return (
    <TextArea
      label={label ?? (isCommand ? 'Command' : 'Prompt')}
      placeholder={label ?? (isCommand ? 'npm run format' : 'What should the agent do?')}
      required
      spellCheck={!isCommand}
      autoCapitalize={isCommand ? 'off' : undefined}
      onChange={({ target }) => onChange(target.value)}
      className={classes('min-h-24 py-2', isCommand && 'font-mono')}
      {...rest}
    />
  );
}
