import { collection, instant, text } from './fields.ts';

export interface KpiMonthDocument {
  /** `<source>/<month>` */
  _id: string;
  /** Every refresh of the month writes a new value. Two refreshes then conflict, so the older cannot overwrite the newer. */
  edition: string;
  computedAt: Date;
}

export const kpiMonthSchema = collection<KpiMonthDocument>('kpi_months', {
  edition: text,
  computedAt: instant,
});
