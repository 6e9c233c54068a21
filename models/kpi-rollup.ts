import { collection, nullable, text } from './fields.ts';

/** One cube's rows for one period, packed. The id is `<cube>/<month|day|slice>/<period>/<part>`. */
export const kpiRollupSchema = collection('kpi_rollups', {
  /** One row's key per line. */
  keys: text,
  /** The rows' measures, one after another, as 64-bit floats. */
  values: { type: Buffer, required: true },
  /** For turnaround, how each row's durations are spread, as 32-bit integers. */
  spreads: nullable({ type: Buffer }),
});
