// Ends something on a pod, and offers to only forget it if the pod does not answer.
import { hasCode } from '@/app/client/api';
import { askToConfirm } from '@/app/ui/ask';
import { messageOf } from '@/lib/errors';

interface Ending {
  title: string;
  text: string;
  action: string;
  run: (force: boolean) => Promise<unknown>;
}

export function askToEnd({ run, ...words }: Ending): void {
  async function attempt(): Promise<void> {
    try {
      await run(false);
    } catch (error) {
      if (!hasCode(error, 'pod_unavailable')) throw error;
      const text = `${messageOf(error)} Drover can forget it all the same. Whatever runs there then goes on.`;
      // After the first dialog has closed.
      setTimeout(() =>
        askToConfirm({ title: 'The pod does not answer', text, action: 'Forget it', run: () => run(true) }),
      );
    }
  }
  askToConfirm({ ...words, run: attempt });
}
