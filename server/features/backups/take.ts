// Takes a backup of a running Drover: the rows as of one moment, and then the files.
import { appliedSchema, connectAlone } from '@/db/connection';
import { FIRST_NODE } from '@/db/schema';
import type { BackupScope } from '@/lib/contracts/backups';
import { type Config, VERSION } from '../../platform/config';
import { addressOf } from '../../platform/database';
import { keysFrom, readSecret } from '../../platform/secrets';
import type { Block, Header } from './archive/format';
import type { Passphrase } from './archive/lock';
import { encodeArchive } from './archive/write';
import { readCatalog } from './database/catalog';
import { dumpTables, settle } from './database/dump';
import { select, type Whose } from './database/selection';
import { AREAS, SECRET_FILES, SERVER_FILES, unitsOf } from './files/areas';
import { packArea, packFile } from './files/pack';
import { readyFolder, store, type Stored } from './folder';
import { cannotHoldSecrets, readOwnNode } from './nodes';
import { prune } from './pruning';
import { readSettings } from './settings';

export interface Wish {
  reason: Header['reason'];
  whose?: Whose & Pick<BackupScope, 'name'>;
  passphrase: Passphrase | undefined;
  asExport?: boolean;
  signal?: AbortSignal;
}

/** Nodes share the secret, and may share a backup folder too. */
export function originOf(secret: string, nodeId = FIRST_NODE): string {
  return keysFrom(secret)(nodeId === FIRST_NODE ? 'backup origin' : `backup origin ${nodeId}`).slice(0, 16);
}

async function* bytesOf(config: Config, secret: string, wish: Wish): AsyncGenerator<Buffer> {
  const { reason, passphrase, whose = { kind: 'everything', name: null } } = wish;
  const isWhole = whose.kind === 'everything';
  const sql = connectAlone(addressOf(config));

  async function* blocks(): AsyncGenerator<Block> {
    const tables = await readCatalog(sql, 'public');
    const selection = select(tables, whose, Boolean(passphrase));
    yield* dumpTables(sql, tables, selection, { secret: passphrase && secret, isWhole });
    const units = new Map<string, string[]>();
    if (!isWhole)
      for (const [name, area] of Object.entries(AREAS))
        units.set(name, await unitsOf(sql, area, selection.where));
    await sql`commit`;

    // After the rows, so that a chat's file is never shorter than its row says.
    for (const area of Object.keys(AREAS)) yield* packArea(config.paths.dir, area, units.get(area));
    for (const name of isWhole ? [...SERVER_FILES, ...(passphrase ? SECRET_FILES : [])] : [])
      yield* packFile(config.paths.dir, name);
  }

  try {
    await sql`begin isolation level repeatable read read only`;
    await settle(sql, 'public');
    const node = await readOwnNode(sql, config.paths);
    if (passphrase && node?.hasKey === false) throw cannotHoldSecrets(node.about.name);
    const about = {
      ...{ createdAt: new Date().toISOString(), droverVersion: VERSION, schema: await appliedSchema(sql) },
      ...{ origin: originOf(secret, node?.about.id), reason, scope: { kind: whose.kind, name: whose.name } },
      node: node?.about,
    };
    for await (const bytes of encodeArchive(about, passphrase, blocks())) {
      wish.signal?.throwIfAborted();
      yield bytes;
    }
  } finally {
    await sql.end({ timeout: 0 });
  }
}

export async function takeBackup(config: Config, wish: Wish): Promise<Stored & { pruned: string[] }> {
  const [settings, secret] = [await readSettings(config.paths), await readSecret(config.paths.secret)];
  const dir = await readyFolder(config.paths, settings);
  const isSnapshot = !wish.whose && !wish.asExport;
  const whose = wish.whose?.name?.replace(/[^\w-]+/g, '_').slice(0, 40) ?? 'everything';
  const stored = await store(
    dir,
    isSnapshot ? wish.reason : `export-${whose}`,
    bytesOf(config, secret, wish),
  );
  return { ...stored, pruned: isSnapshot ? await prune(dir, stored.origin ?? '', settings) : [] };
}
