// The dialog that signs a phone in by QR code.
import { CircleCheck, Copy, Globe, RotateCw, WifiOff } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { useCan } from '@/app/client/permissions';
import { Button } from '@/app/ui/button';
import { closeDialog, Dialog } from '@/app/ui/dialog';
import { Choice, Select } from '@/app/ui/fields';
import { QrCode } from '@/app/ui/qr-code';
import { EmptyState, ErrorNote, Note, Skeleton } from '@/app/ui/states';
import { CopyableCommand, copyAndTell, WithCode } from '@/app/ui/text';
import { type Code, type CodeState, useCode } from './use-code';

const STEPS = [
  { value: 'trust', label: '1. Trust' },
  { value: 'code', label: '2. Sign in' },
] as const;
const STEP = 'grid grid-cols-1 justify-items-center gap-3 text-center';

/** Its link holds no code, since the page behind it travels unprotected. */
function TrustStep({ origin, fingerprint }: { origin: string; fingerprint: string }): ReactNode {
  const url = `http://${new URL(origin).hostname}:${new URL(origin).port || 443}/pair`;
  return (
    <div className={STEP}>
      <QrCode text={url} label={`QR code for ${url}`} />
      <p className="text-pretty text-muted">
        Once for each phone: scan this, and follow the page to trust this machine. The phone must show this
        fingerprint:
      </p>
      <code className="text-xs whitespace-pre-line">
        {fingerprint.replaceAll(':', ' ').replace(/(.{23}) /g, '$1\n')}
      </code>
    </div>
  );
}

function CodeStep({ url, state: { secondsLeft, renew } }: { url: string; state: CodeState }): ReactNode {
  const isLive = secondsLeft > 0;
  return (
    <div className={STEP}>
      {isLive ? (
        <QrCode text={url} label="QR code that signs in" />
      ) : (
        <p className="grid size-52 place-items-center rounded-lg border bg-sunken text-muted">
          This code has expired.
        </p>
      )}
      <p className="text-pretty text-muted">
        Scan it with the phone’s camera. It signs one device in as you, within{' '}
        <span role="timer" className="font-medium text-ink tabular-nums">
          {Math.floor(secondsLeft / 60)}:{String(secondsLeft % 60).padStart(2, '0')}
        </span>
        .
      </p>
      <div className="flex flex-wrap justify-center gap-2">
        <Button icon={Copy} disabled={!isLive} onClick={() => copyAndTell(url)}>
          Copy link
        </Button>
        <Button icon={RotateCw} onClick={renew}>
          New code
        </Button>
      </div>
    </div>
  );
}

function Steps({ code: { code, origins, fingerprint }, state }: { code: Code; state: CodeState }): ReactNode {
  const [chosen, setChosen] = useState<string>();
  const [step, setStep] = useState<'trust' | 'code'>('trust');
  const origin = origins.find((each) => each === chosen) ?? origins[0];
  const isAdmin = useCan()('server:admin');
  if (!origin) {
    return (
      <EmptyState
        icon={WifiOff}
        title="No other device can reach Drover"
        text={`It listens on its own machine only, or that has no network. ${isAdmin ? 'Stop it and start it' : 'Ask an admin to start it'} like this; your sessions keep running.`}
      >
        <CopyableCommand command="npm start -- --lan" />
      </EmptyState>
    );
  }
  const isTrusting = fingerprint !== null && step === 'trust';
  return (
    <>
      {fingerprint && <Choice label="Step" value={step} options={STEPS} onChange={setStep} />}
      {isTrusting ? (
        <TrustStep origin={origin} fingerprint={fingerprint} />
      ) : (
        <CodeStep url={`${origin}/pair#${code}`} state={state} />
      )}
      {origin.startsWith('http:') && (
        <Note tone="warning">
          <WithCode text="Over plain HTTP the phone cannot install the app or get push. Start Drover with `--lan` for those." />
        </Note>
      )}
      <Select label="Address" icon={Globe} value={origin} onChange={setChosen}>
        {origins.map((each) => (
          <option key={each}>{each}</option>
        ))}
      </Select>
      {isTrusting && (
        <Button variant="primary" onClick={() => setStep('code')}>
          Next: sign in
        </Button>
      )}
    </>
  );
}

export function SignInPhone(): ReactNode {
  const state = useCode();
  const { code, newcomer, error, renew } = state;
  return (
    <Dialog title="Sign in a phone">
      {newcomer ? (
        <div role="status">
          <EmptyState
            icon={CircleCheck}
            title={`${newcomer.name} is signed in`}
            text="Follow the page there to install the app and switch notifications on."
          >
            <Button variant="primary" autoFocus onClick={closeDialog}>
              Done
            </Button>
          </EmptyState>
        </div>
      ) : (
        <div className="grid grid-cols-1 gap-4">
          {error && <ErrorNote error={error} retry={renew} />}
          {code ? <Steps code={code} state={state} /> : !error && <Skeleton rows={6} />}
        </div>
      )}
    </Dialog>
  );
}
