'use client';
// The first step of a standing agent's set-up.
import type { ReactNode } from 'react';
import { SetUp } from '../set-up/set-up';

export default function NewStandingAgentPage(): ReactNode {
  return <SetUp />;
}
