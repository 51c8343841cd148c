// A button that shows its progress while its work runs, and the error if it fails.
import { useMutation } from '@tanstack/react-query';
import type { ComponentProps, ReactNode } from 'react';
import { Button } from './button';
import { showError } from './toast';

export function WorkButton({
  work,
  ...rest
}: ComponentProps<typeof Button> & { work: () => Promise<unknown> }): ReactNode {
  const { isPending, mutate } = useMutation({ mutationFn: work, onError: showError });
  return <Button {...rest} busy={isPending} onClick={() => mutate()} />;
}
