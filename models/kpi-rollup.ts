import type { Binary } from 'mongodb';
import { binary, collection, nullable, text } from './fields.ts';

export interface RollupDocument {
  /** `<cube>/<month|day|slice>/<period>/<part>`, after `approved:` or `settled:` for those sources. */
  _id: string;
  /** The key of each row, one per line. */
  keys: string;
  /** The measures of each row, one after another, as 64-bit floats. */
  values: Binary;
  /** For turnaround: the histogram of each row's durations, as 32-bit integers. */
  spreads?: Binary;
  /** A hash of the rest. Rollups from before format 4 lack it. */
  digest?: string;
}

/** A rollup holds the totals of one cube (a grouping of KPI figures) for one period, packed into arrays. */
export const kpiRollupSchema = collection<RollupDocument>('kpi_rollups', {
  keys: text,
  values: binary,
  spreads: nullable(binary),
  digest: nullable(text),
});
