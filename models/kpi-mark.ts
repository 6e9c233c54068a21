import type { Day, Month } from '../src/domain/calendar/days.ts';
import type { Source } from '../src/domain/kpis/cubes.ts';
import { boolean, collection, instant, listOf, nullable, oneOf, text } from './fields.ts';

export interface StaleMark {
  _id: string;
  source: Source;
  /** A bulk mark comes from an import or a rebuild, and names whole days of one month. */
  isBulk: boolean;
  /**
   * Is set by a rebuild that only double-checks, such as the nightly one. Nothing is known to have changed, so
   * searches keep using the stored search blocks meanwhile.
   */
  isRoutine?: boolean;
  month: Month;
  days: Day[];
  /**
   * On a mark that is not bulk: when the changed requests were opened, approved or settled, or when the new
   * decisions were made. Only the rollups that cover these instants are counted again.
   */
  instants: Date[];
}

/**
 * A mark says which rollups (stored KPI totals) are out of date. Marks are only added and deleted, never updated, so
 * their writers never conflict.
 */
export const kpiMarkSchema = collection<StaleMark>('kpi_marks', {
  source: oneOf(['claims', 'approved', 'settled', 'decisions']),
  isBulk: boolean,
  isRoutine: nullable(boolean),
  month: text,
  days: listOf(text),
  instants: listOf(instant),
}).index({ isBulk: 1, source: 1, month: 1, _id: 1 }, { name: 'backlog' });
