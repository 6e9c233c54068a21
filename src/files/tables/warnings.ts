const ROWS_NAMED = 5;
const KINDS = 200;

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
    if (!this.kinds.has(message) && this.kinds.size >= KINDS) this.unlisted++;
    else this.kinds.set(message, kind);
    if (row !== undefined && row > kind.lastRow) {
      kind.lastRow = row;
      if (kind.count++ < ROWS_NAMED) kind.rows.push(row);
    }
  }

  list(): string[] {
    const listed = [...this.kinds].map(([message, { rows, count }]) => {
      const more = count > rows.length ? ` and ${(count - rows.length).toLocaleString('en')} more` : '';
      return count === 0 ? message : `Row${count > 1 ? 's' : ''} ${rows.join(', ')}${more}: ${message}`;
    });
    return this.unlisted > 0 ? [...listed, `${this.unlisted} further warnings are not listed.`] : listed;
  }
}
