import { collection, text } from './fields.ts';

/** One cube's rows for one day or month, packed. The id is `<cube>/<day|month>/<period>/<part>`. */
export const kpiRollupSchema = collection('kpi_rollups', {
  /** One row's key per line. */
  keys: text,
  /** The rows' measures, one after another, as 64-bit floats. */
  values: { type: Buffer, required: true },
});
