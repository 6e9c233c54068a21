import { collection, instant, text } from './fields.ts';

export interface KpiMonthDocument {
  /** `<source>/<month>` */
  _id: string;
  /**
   * The month's stamp, a value that every refresh of its KPIs replaces. Two refreshes of one month therefore
   * conflict, and the older cannot overwrite the newer.
   */
  edition: string;
  computedAt: Date;
}

export const kpiMonthSchema = collection<KpiMonthDocument>('kpi_months', {
  edition: text,
  computedAt: instant,
});
