import { LIMITS } from '../../domain/limits.ts';
import { aboutRows, NAMED } from '../../domain/warnings.ts';

/** Collects warnings about values that were accepted but may be wrong. One warning about many rows is listed once. */
export class Warnings {
  private readonly kinds = new Map<string, { rows: number[]; count: number; lastRow: number }>();
  private unlisted = 0;

  /**
   * A table can be read twice. To count each row once, a row is ignored unless it is past the last with this
   * warning.
   */
  add(message: string, row?: number): void {
    const kind = this.kinds.get(message) ?? { rows: [], count: 0, lastRow: 0 };
    if (!this.kinds.has(message) && this.kinds.size >= LIMITS.reportedWarnings) this.unlisted++;
    else this.kinds.set(message, kind);
    if (row !== undefined && row > kind.lastRow) {
      kind.lastRow = row;
      if (kind.count++ < NAMED) kind.rows.push(row);
    }
  }

  list(): string[] {
    const listed = [...this.kinds].map(([message, { rows, count }]) =>
      count === 0 ? message : aboutRows(rows, message, count),
    );
    return this.unlisted > 0 ? [...listed, `${this.unlisted} further warnings are not listed.`] : listed;
  }
}
