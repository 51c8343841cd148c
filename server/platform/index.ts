// What every feature can rely on.
import type { Database } from '@/db/connection';
import type { Boss } from './boss';
import type { Cluster } from './cluster';
import type { Config } from './config';
import type { EventLog } from './events';
import type { Git } from './git';
import type { HostClient } from './host-client';
import type { Sandboxes } from './isolation/sandboxes';
import type { LoginEnv } from './login-env';
import type { Network } from './network';
import type { ProgressFeed } from './progress';
import type { DeriveKey } from './secrets';

export interface Platform {
  config: Config;
  /** Where programs on this machine reach the server. */
  url: string;
  port: number;
  network: Network;
  db: Database;
  events: EventLog;
  cluster: Cluster;
  boss: Boss;
  progress: ProgressFeed;
  host: HostClient;
  git: Git;
  loginEnv: LoginEnv;
  sandboxes: Sandboxes;
  deriveKey: DeriveKey;
  /** Fires when the server stops, for timers and loops to end with it. */
  stopping: AbortSignal;
}
