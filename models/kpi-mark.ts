import { collection, boolean, instant, listOf, nullable, text } from './fields.ts';

/** What is out of date in the rollups. Marks are only added and deleted, so writers never collide. */
export const kpiMarkSchema = collection('kpi_marks', {
  source: text,
  /** From an import or a rebuild, which gives way to live changes. It names whole days of one month. */
  isBulk: boolean,
  month: nullable(text),
  days: listOf(text),
  /** When the claims that have changed were opened, or when the new decisions were made. */
  instants: listOf(instant),
}).index({ isBulk: 1, source: 1, month: 1, _id: 1 }, { name: 'backlog' });
