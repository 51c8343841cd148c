// Adds a pod, or edits its settings.
import { useState, type ReactNode } from 'react';
import { change } from '@/app/client/changes';
import { DialogFooter } from '@/app/ui/ask';
import { CodeField } from '@/app/ui/code-field';
import { closeDialog, Dialog, openDialog } from '@/app/ui/dialog';
import { Field, Switch } from '@/app/ui/fields';
import { Fold } from '@/app/ui/fold';
import { Form } from '@/app/ui/form';
import type { Pod } from '@/lib/contracts/pods';
import { LIMITS } from '@/lib/limits';
import { HostKeyDialog } from './host-key-dialog';
import { useTexts } from './use-texts';

const TOKEN_PLACEHOLDERS: Record<Pod['hfToken'], string> = {
  none: 'Only for gated models',
  stored: 'Stored. Leave empty to keep it',
  unreadable: 'It cannot be read. Give it again',
};

export function PodDialog({ pod }: { pod?: Pod }): ReactNode {
  const [dropsToken, setDropsToken] = useState(false);
  const [more, bind] = useTexts({
    hfToken: '',
    vllmVersion: pod?.vllmVersion ?? '',
    cacheDir: pod?.cacheDir ?? '',
    mountCommand: pod?.mountCommand ?? '',
  });

  async function save(field: (name: string) => string): Promise<void> {
    const settings = { ...more, ssh: field('ssh'), hfToken: dropsToken ? null : more.hfToken };
    if (!pod)
      return openDialog(
        <HostKeyDialog pod={await change('pods.create', { ...settings, name: field('name') })} />,
      );
    await change('pods.update', { ...settings, id: pod.id });
    closeDialog();
  }

  const options = (
    <>
      <div className="grid grid-cols-1 gap-4 sm:grid-cols-2">
        <div className="grid grid-cols-1 content-start justify-items-start gap-1 *:first:w-full">
          <Field
            {...bind('hfToken')}
            label="Hugging Face token"
            type="password"
            autoComplete="new-password"
            placeholder={TOKEN_PLACEHOLDERS[pod?.hfToken ?? 'none']}
            disabled={dropsToken}
          />
          {pod && pod.hfToken !== 'none' && (
            <Switch label="Remove the token" checked={dropsToken} onChange={setDropsToken} />
          )}
        </div>
        <Field {...bind('vllmVersion')} label="Version of vLLM" placeholder="The pod’s own, or the newest" />
      </div>
      <Field
        {...bind('cacheDir')}
        label="Model cache"
        placeholder="Optional, such as /workspace/models"
        help="A folder on a volume that outlives the pod saves downloading each model again."
      />
      <CodeField
        {...bind('mountCommand')}
        label="Mount command"
        placeholder="Optional, such as sudo mount -t nfs nas:/models /workspace"
        help="Set-up runs it on the pod, unless the cache is on a mounted volume already."
      />
    </>
  );

  return (
    <Dialog title={pod ? `Settings of ${pod.id}` : 'Add a pod'} wide>
      <Form onSubmit={save} footer={(busy) => <DialogFooter action={pod ? 'Save' : 'Add'} busy={busy} />}>
        {!pod && (
          <Field name="name" label="Name" placeholder="h100" required maxLength={LIMITS.podNameChars} />
        )}
        <CodeField
          name="ssh"
          label="SSH command"
          placeholder="ssh root@203.0.113.7 -p 2222 -i ~/.ssh/key"
          help="As your vendor prints it. The key file is on Drover’s machine."
          required
          defaultValue={pod?.ssh}
        />
        {pod ? options : <Fold title="More options">{options}</Fold>}
      </Form>
    </Dialog>
  );
}
