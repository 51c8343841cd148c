import { mkdirSync, mkdtempSync, readdirSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { Unpacker } from '../files/unpack';
import { digestOf } from './format';
import { openArchive } from './read';
import { encodeArchive } from './write';

const dir = realpathSync(mkdtempSync(join(tmpdir(), 'archive-')));
afterAll(() => rmSync(dir, { recursive: true }));

const SEED = { seed: 9, numRuns: 100 };
const PASSPHRASE = 'crème brûlée for two';
const ABOUT = {
  ...{ createdAt: '2026-01-01T00:00:00.000Z', droverVersion: '0.1.0', schema: 1, origin: 'here' },
  ...{ reason: 'manual', scope: { kind: 'everything', name: null } },
};
const blocksOf = (parts) => parts.map((bytes) => ({ entry: { type: 'more' }, bytes: Buffer.from(bytes) }));
const encoded = (parts, text?) =>
  Array.fromAsync(encodeArchive(ABOUT, text && { text, with: 'passphrase' }, blocksOf(parts)));

async function read(bytes, passphrase?) {
  writeFileSync(join(dir, 'file'), bytes);
  return Array.fromAsync((await openArchive(join(dir, 'file'), passphrase)).blocks());
}

test('any blocks come back as they were', () =>
  fc.assert(
    fc.asyncProperty(fc.array(fc.uint8Array(), { maxLength: 4 }), async (parts) => {
      expect(await read(Buffer.concat(await encoded(parts)))).toEqual(blocksOf(parts));
    }),
    { ...SEED, numRuns: 40 },
  ));

test.each([undefined, PASSPHRASE])(
  'a cut, a flipped byte or a byte more is refused (passphrase: %s)',
  async (passphrase) => {
    const frames = await encoded(['one', 'two', 'three'], passphrase);
    const whole = Buffer.concat(frames);
    const at = fc.nat(whole.length - 1);
    const harmed = fc.oneof(
      at.map((end) => whole.subarray(0, end)),
      fc.nat(frames.length - 1).map((gone) => Buffer.concat(frames.toSpliced(gone, 1))),
      fc
        .tuple(at, fc.integer({ min: 1, max: 255 }))
        .map(([index, bits]) => whole.with(index, whole[index] ^ bits)),
      fc
        .nat(whole.length)
        .map((index) => Buffer.concat([whole.subarray(0, index), Buffer.of(0), whole.subarray(index)])),
    );
    await fc.assert(
      fc.asyncProperty(harmed, async (bytes) => {
        await expect(read(bytes, passphrase)).rejects.toThrow(/is damaged|not a Drover backup|newer Drover/);
      }),
      SEED,
    );
  },
);

test('an encrypted one needs its passphrase, and cannot be altered by mending its checksums', async () => {
  const [head, ...frames] = await encoded(['one', 'two'], PASSPHRASE);
  function mended(some) {
    let digest = head.subarray(-32);
    const chained = (frame) => [frame.subarray(0, -32), (digest = digestOf(digest, frame.subarray(0, -32)))];
    return Buffer.concat([head, ...some.flatMap(chained)]);
  }
  expect(await read(mended(frames), `${PASSPHRASE.normalize('NFD')}\r\n`)).toEqual(blocksOf(['one', 'two']));
  await expect(read(mended(frames))).rejects.toThrow('needs its passphrase');
  await expect(read(mended(frames), 'another')).rejects.toThrow('does not open');
  await expect(read(mended(frames.slice(1)), PASSPHRASE)).rejects.toThrow('altered');
  await expect(read(mended(frames.toSpliced(1, 2)), PASSPHRASE)).rejects.toThrow('cut short');
});

test('a later format is refused as newer', async () => {
  await expect(read('drover-backup 2\nanything')).rejects.toThrow('made by a newer Drover');
});

test('no paths and links lead a write, or a link, out of the folder', async () => {
  const path = fc.array(fc.constantFrom('a', 'a', 'b', 'b', '..', '.', ''), { minLength: 1, maxLength: 3 });
  const inArea = fc.tuple(
    fc.constantFrom('sessions/a', 'sessions/a', 'sessions', '..', dir, 'postgres'),
    path,
  );
  const entry = fc.record({
    type: fc.constantFrom('file', 'folder', 'link', 'link'),
    path: inArea.map((parts) => parts.flat().join('/')),
    target: path.map((parts) => parts.join('/')),
  });
  let [runs, links] = [0, 0];
  await fc.assert(
    fc.asyncProperty(fc.array(entry, { minLength: 1, maxLength: 8 }), async (entries) => {
      const outer = join(dir, `run${runs++}`);
      const inner = join(outer, 'data');
      mkdirSync(inner, { recursive: true });
      const files = new Unpacker(inner);
      const refused = (error) => expect(error.message).toContain('is damaged');
      for (const each of entries)
        await files.take({ ...each, mode: 0o600, changedMs: 0 }, Buffer.of()).catch(refused);
      await files.finish().catch(refused);

      expect(readdirSync(outer)).toEqual(['data']);
      expect(readdirSync(inner).filter((name) => name !== 'sessions')).toEqual([]);
      const walk = (folder) =>
        readdirSync(folder, { withFileTypes: true }).forEach((found) => {
          const full = join(folder, found.name);
          if (found.isDirectory()) walk(full);
          if (!found.isSymbolicLink()) return;
          links++;
          const unit = full
            .split('/')
            .slice(0, inner.split('/').length + 2)
            .join('/');
          let real = unit;
          try {
            real = realpathSync.native(full);
          } catch {
            // It leads nowhere.
          }
          expect(`${real}/`).toContain(`${unit}/`);
        });
      walk(inner);
    }),
    SEED,
  );
  expect(links).toBeGreaterThan(5);
  expect(readdirSync(dir).filter((name) => !/^(run\d+|file)$/.test(name))).toEqual([]);
});
