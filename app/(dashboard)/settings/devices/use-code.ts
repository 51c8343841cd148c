// A sign-in code that counts down and renews itself, until a new device has signed in.
import { useMutation } from '@tanstack/react-query';
import { useEffect, useState } from 'react';
import { api } from '@/app/client/api';
import { useRead } from '@/app/client/queries';
import type { OutputOf } from '@/lib/contracts';
import type { Device } from '@/lib/contracts/devices';
import { LIMITS } from '@/lib/limits';

/** Time enough to trust a certificate. A screen that was left alone then stops showing a way in. */
const RENEWALS = 3;

export interface Code extends OutputOf<'devices.createCode'> {
  /** By this browser's clock, which may differ from the server's. */
  endsAtMs: number;
  knownIds: string[];
  renewalsLeft: number;
}

export interface CodeState {
  code?: Code;
  secondsLeft: number;
  newcomer?: Device;
  error: Error | null;
  renew: () => void;
}

async function makeCode(renewalsLeft: number): Promise<Code> {
  const knownIds = (await api.call('devices.list', {})).items.map(({ id }) => id);
  const endsAtMs = Date.now() + LIMITS.signInCodeSeconds * 1000;
  return { ...(await api.call('devices.createCode', {})), endsAtMs, knownIds, renewalsLeft };
}

export function useCode(): CodeState {
  const [code, setCode] = useState<Code>();
  const [nowMs, setNowMs] = useState(Date.now);
  const { mutate, error } = useMutation({
    mutationFn: makeCode,
    onSuccess(made) {
      setCode(made);
      setNowMs(Date.now());
    },
  });
  const devices = useRead('devices.list', {});
  // An older list may hold a device that has been revoked since.
  const isNewer = code && devices.dataUpdatedAt > code.endsAtMs - LIMITS.signInCodeSeconds * 1000;
  const newcomer = isNewer ? devices.data?.items.find(({ id }) => !code.knownIds.includes(id)) : undefined;
  const secondsLeft = code ? Math.max(0, Math.floor((code.endsAtMs - nowMs) / 1000)) : 0;

  useEffect(() => {
    mutate(RENEWALS);
    const timer = setInterval(() => setNowMs(Date.now()), 1000);
    return () => clearInterval(timer);
  }, [mutate]);

  const isDue = secondsLeft === 0 && !newcomer;
  useEffect(() => {
    if (isDue && code?.renewalsLeft && code.origins.length > 0) mutate(code.renewalsLeft - 1);
  }, [isDue, code, mutate]);

  return { code, secondsLeft, newcomer, error, renew: () => mutate(RENEWALS) };
}
