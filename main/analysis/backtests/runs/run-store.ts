import { randomUUID } from 'node:crypto';
import { mkdirSync } from 'node:fs';
import { readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { RunRecord, RunSummary } from '#shared/backtest/runs.ts';
import { UserError } from '#shared/errors.ts';
import { type Database, writeUnsynced } from '../../../storage/database.ts';

const KEPT_RUNS = 200;

export interface StoredRun {
  summary: RunSummary;
  record: RunRecord;
  bytes: Uint8Array;
}

/** The latest runs, with all that went into them. */
export class RunStore {
  private readonly database: Database;
  private readonly folder: string;

  constructor(database: Database, dataFolder: string) {
    this.database = database;
    this.folder = join(dataFolder, 'backtests');
  }

  async add(summary: Omit<RunSummary, 'id'>, record: RunRecord, bytes: Uint8Array): Promise<RunSummary> {
    const file = `${randomUUID()}.run`;
    const written = this.writeFile(file, bytes);
    const row = [JSON.stringify(summary), file, JSON.stringify(record)];
    await written;
    // The file is not synced, so to sync its row would only hold up the main loop.
    const { id, oldFiles } = writeUnsynced(this.database, () => {
      const { lastInsertRowid } = this.database
        .prepare('INSERT INTO backtest_runs (summary, file, record) VALUES (?, ?, ?)')
        .run(row);
      const oldest = this.database.prepare('SELECT id FROM backtest_runs ORDER BY id DESC LIMIT -1 OFFSET ?');
      const oldFiles = this.removeRows(oldest.pluck().all(KEPT_RUNS) as number[]);
      return { id: Number(lastInsertRowid), oldFiles };
    });
    await this.removeFiles(oldFiles);
    return { id, ...summary };
  }

  list(): RunSummary[] {
    const rows = this.database.prepare('SELECT id, summary FROM backtest_runs ORDER BY id DESC').all();
    return (rows as { id: number; summary: string }[]).map(({ id, summary }) => ({
      id,
      ...JSON.parse(summary),
    }));
  }

  async read(id: number): Promise<StoredRun> {
    const row = this.database
      .prepare('SELECT summary, file, record FROM backtest_runs WHERE id = ?')
      .get(id) as Record<'summary' | 'file' | 'record', string> | undefined;
    if (!row) throw new UserError(`There is no run ${id}. The latest ${KEPT_RUNS} are kept.`);
    const bytes = await readFile(join(this.folder, row.file)).catch(() => {
      throw new UserError(`The trades of run ${id} are missing from ${this.folder}. Run it again.`);
    });
    return { summary: { id, ...JSON.parse(row.summary) }, record: JSON.parse(row.record), bytes };
  }

  async remove(ids: number[]): Promise<void> {
    await this.removeFiles(this.removeRows(ids));
  }

  private async writeFile(file: string, bytes: Uint8Array): Promise<void> {
    mkdirSync(this.folder, { recursive: true });
    await writeFile(join(this.folder, file), bytes);
  }

  /** Gives their files. */
  private removeRows(ids: number[]): string[] {
    const remove = this.database.prepare('DELETE FROM backtest_runs WHERE id = ? RETURNING file').pluck();
    return ids.flatMap((id) => remove.all(id) as string[]);
  }

  private async removeFiles(files: string[]): Promise<void> {
    await Promise.all(files.map((file) => rm(join(this.folder, file), { force: true })));
  }
}
