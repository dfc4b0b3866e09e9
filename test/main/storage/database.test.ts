import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { expect, test, vi } from 'vitest';
import { openDatabase, writeUnsynced } from '#main/storage/database.ts';
import { withoutSecrets } from '#main/storage/log-file.ts';
import { smallDisk } from '#test/support/small-disk.ts';
import { tempFolder } from '#test/support/temp-folder.ts';
import { testWorkstation } from '#test/support/workstation.ts';

const FIRST = "CREATE TABLE notes (text TEXT); INSERT INTO notes VALUES ('kept')";
const kind = (...migrations) => ({
  file: 'a.db',
  applicationId: 7,
  migrations,
  durable: true,
  pageSize: 4096,
});
const notesOf = (database) => database.prepare('SELECT * FROM notes').all();

function firstFormat() {
  const path = join(tempFolder(), 'a.db');
  openDatabase(path, kind(FIRST)).close();
  return path;
}

test('a migration keeps the rows, after a backup of the old format', () => {
  const path = firstFormat();
  const database = openDatabase(path, kind(FIRST, 'ALTER TABLE notes ADD stars INTEGER DEFAULT 0'));
  expect(notesOf(database)).toEqual([{ text: 'kept', stars: 0 }]);
  const backup = readdirSync(dirname(path)).find((name) => name.endsWith('.bak'));
  expect(notesOf(new Sqlite(join(dirname(path), backup)))).toEqual([{ text: 'kept' }]);
});

test('commits wait for the disk again after an unsynced write, even one that failed', () => {
  const database = openDatabase(firstFormat(), kind(FIRST));
  const level = () => database.pragma('synchronous', { simple: true });
  const [NORMAL, FULL] = [1, 2];
  expect([writeUnsynced(database, level), level()]).toEqual([NORMAL, FULL]);
  expect(() => writeUnsynced(database, () => database.exec('DELETE FROM notes; DELETE FROM absent'))).toThrow(
    'absent',
  );
  expect([notesOf(database), level()]).toEqual([[{ text: 'kept' }], FULL]);
});

test('a migration that fails midway leaves the old format whole', () => {
  const path = firstFormat();
  expect(() => openDatabase(path, kind(FIRST, 'DELETE FROM notes', 'SELECT * FROM absent'))).toThrow(
    'absent',
  );
  expect(notesOf(openDatabase(path, kind(FIRST)))).toEqual([{ text: 'kept' }]);
});

test('a kill during a migration leaves the old format whole, and its backup too', async () => {
  const path = firstFormat();
  const endless = `DELETE FROM notes; CREATE TABLE filler AS
    WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT zeroblob(1000) FROM n WHERE i < 40000`;
  const script = `import { openDatabase } from '#main/storage/database.ts';
    openDatabase(${JSON.stringify(path)}, ${JSON.stringify(kind(FIRST, endless))});`;
  const child = spawn(process.execPath, ['--input-type=module', '--eval', script], {
    cwd: import.meta.dirname,
  });
  const logged = () => statSync(`${path}-wal`, { throwIfNoEntry: false })?.size ?? 0;
  await vi.waitUntil(() => logged() > 1e6, { timeout: 30_000 }).finally(() => child.kill('SIGKILL'));
  await once(child, 'exit');

  expect(notesOf(new Sqlite(`${path}.format-1.bak`))).toEqual([{ text: 'kept' }]);
  const database = openDatabase(path, kind(FIRST, 'ALTER TABLE notes ADD stars INTEGER DEFAULT 0'));
  expect(notesOf(database)).toEqual([{ text: 'kept', stars: 0 }]);
});

test('a migration does not begin without room for its backup, and leaves no half of one', ({ skip }) => {
  const disk = smallDisk(skip);
  const large = `${FIRST}; CREATE TABLE filler AS SELECT zeroblob(1000000)`;
  const path = `${disk.dataFolder}.db`;
  openDatabase(path, kind(large)).close();
  disk.fill(500_000);
  expect(() => openDatabase(path, kind(large, 'DROP TABLE filler'))).toThrow('The disk is full');
  expect(readdirSync(dirname(path)).sort()).toEqual(['ballast', 'data.db']);
  disk.free();
  expect(notesOf(openDatabase(path, kind(large, 'DROP TABLE filler')))).toEqual([{ text: 'kept' }]);
});

test("a newer format, and another program's file, are refused", () => {
  const path = firstFormat();
  expect(() => openDatabase(path, kind())).toThrow('written by a newer Tickwright');
  expect(() => openDatabase(path, { ...kind(FIRST), applicationId: 8 })).toThrow(
    'belongs to another program',
  );
});

test('a data folder has one owner at a time', async () => {
  const first = testWorkstation();
  expect(() => testWorkstation({ dataFolder: first.dataFolder })).toThrow('Another Tickwright is using');
  await first.close();
  expect(await testWorkstation({ dataFolder: first.dataFolder }).call('quotes.series', {})).toEqual([]);
});

test.each([
  'GET /order?apiKey=hunter2hunter2&symbol=A',
  'Authorization: Bearer hunter2hunter2',
  '{"secret":"hunter2hunter2"}',
  'smtp://me:hunter2hunter2@localhost',
  'POST /bot123:hunter2hunter2/sendMessage',
])('the log hides the secret in %s', (line) => {
  expect(withoutSecrets(line)).not.toContain('hunter2');
});
