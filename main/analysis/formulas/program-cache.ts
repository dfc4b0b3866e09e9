import { statSync } from 'node:fs';
import { UserError } from '#shared/errors.ts';
import { languageOf } from '#shared/formula/vocabulary.ts';
import { compileAfl } from '../../formula/afl/compile.ts';
import { compileEquilla } from '../../formula/equilla/compile.ts';
import type { Program } from '../../formula/program.ts';
import { fingerprintOf } from '../../workspace/formulas/consents.ts';
import { readFormulaFile } from '../../workspace/formulas/formula-file.ts';
import { findInclude, sharingListings } from '../../workspace/formulas/includes.ts';
import type { FormulaJob } from './formula-job.ts';
import { prepareForCode } from './large-code.ts';

const KEPT_PROGRAMS = 64;

/** How long a program is trusted not to have gained a file that replaces one of its built-in functions. */
const ABSENCE_TRUSTED_FOR = 2000;

export interface Compiled {
  program: Program;
  /** Of the very texts that were compiled, the included ones too. */
  fingerprint: string;
  /** Whether it looked for no other file, so that the same job always gives the same program. */
  standsAlone: boolean;
}

interface Entry extends Compiled {
  stamp: string;
  /** Each looks again for a file that was not found. */
  misses: (() => string | undefined)[];
  searchedAt: number;
}

/** Compiled formulas, kept until their text or an included file changes. */
export class ProgramCache {
  private readonly entries = new Map<string, Entry>();

  /** Throws FormulaError. */
  get({ name, source, file, includeFolders, precision, quotesOnly = false }: FormulaJob): Compiled {
    const key = [precision, quotesOnly, file, ...includeFolders, source].join('\0');
    let entry = this.entries.get(key);
    this.entries.delete(key);
    if (!entry || isStale(entry)) {
      const misses: Entry['misses'] = [];
      const read: { file: string; source: string }[] = [];
      const includes = (wanted: string, from: string | undefined) => {
        if (quotesOnly) throw new UserError('This run may not include files.');
        const find = () => findInclude(wanted, from ?? file, includeFolders);
        const found = find();
        if (!found) return void misses.push(find);
        read.push({ file: found, source: readFormulaFile(found) });
        return read.at(-1);
      };
      const program =
        languageOf(file) === 'equilla'
          ? sharingListings(() => compileEquilla(source, { includes, name }))
          : compileAfl(source, { includes, precision });
      const used = read.filter((included) => program.includes.includes(included.file));
      const texts = [source, ...used.map((included) => included.source)];
      prepareForCode(texts);
      const fingerprint = fingerprintOf(texts);
      const standsAlone = read.length === 0 && misses.length === 0;
      entry = {
        program,
        fingerprint,
        standsAlone,
        stamp: includeStamp(program),
        misses,
        searchedAt: performance.now(),
      };
    }
    this.entries.set(key, entry);
    if (this.entries.size > KEPT_PROGRAMS) this.entries.delete(this.entries.keys().next().value as string);
    return entry;
  }
}

function isStale(entry: Entry): boolean {
  if (entry.stamp !== includeStamp(entry.program)) return true;
  if (entry.misses.length === 0 || performance.now() - entry.searchedAt < ABSENCE_TRUSTED_FOR) return false;
  entry.searchedAt = performance.now();
  return sharingListings(() => entry.misses.some((find) => find()));
}

/** Changes when any included file does. */
function includeStamp({ includes }: Program): string {
  return includes
    .map((file) => statSync(file, { throwIfNoEntry: false }))
    .map((stats) => `${stats?.mtimeMs} ${stats?.size}`)
    .join();
}
