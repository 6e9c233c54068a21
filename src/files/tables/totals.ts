import { formatPaise, type Paise } from '../../domain/money.ts';

type Amounts = Partial<Record<string, Paise>>;

/**
 * Checks whether a row's amounts are a total of the rows above it. A total may cover a group of rows such as one claim,
 * the rows since the last total, or the whole file, so all three sums are kept.
 */
export class TotalChecker {
  private readonly sums: Record<'file' | 'section' | 'group', Amounts> = { file: {}, section: {}, group: {} };
  private readonly fields: readonly string[];

  constructor(fields: readonly string[]) {
    this.fields = fields;
  }

  add(values: object): void {
    for (const sum of Object.values(this.sums))
      for (const field of this.fields) sum[field] = (sum[field] ?? 0) + ((values as Amounts)[field] ?? 0);
  }

  beginGroup(): void {
    this.sums.group = {};
  }

  /** Gives the first field whose amount is no sum of the rows above, if there is one. */
  wrongField(values: object): string | undefined {
    const total = values as Amounts;
    return this.fields.find(
      (field) =>
        total[field] !== undefined &&
        Object.values(this.sums).every((sum) => (sum[field] ?? 0) !== total[field]),
    );
  }

  /** Takes a row as a total, and gives the warning about it. */
  passOver(values: object): string {
    const wrong = this.wrongField(values);
    const { section, file } = this.sums;
    this.sums.section = {};
    if (wrong === undefined) return 'This is a total, and was passed over.';
    const given = formatPaise((values as Amounts)[wrong] ?? 0);
    const sum = formatPaise(section[wrong] ?? file[wrong] ?? 0);
    return `This total was passed over, and its ${wrong} of ${given} is not the sum of the rows above, ${sum}.`;
  }
}
