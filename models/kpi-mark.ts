import { collection, flag, listOf, text } from './fields.ts';

/** Days whose rollups are out of date. Marks are only added and deleted, so writers never collide. */
export const kpiMarkSchema = collection('kpi_marks', {
  source: text,
  month: text,
  days: listOf(text),
  /** From an import or a rebuild, which gives way to live changes. */
  isBulk: flag,
}).index({ isBulk: 1, source: 1, month: 1, _id: 1 }, { name: 'backlog' });
