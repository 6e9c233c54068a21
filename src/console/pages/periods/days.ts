import { withQuery } from '../../api/routes.ts';

const shifted = (day: string, days: number): string =>
  new Date(Date.parse(day) + days * 86_400_000).toISOString().slice(0, 10);

export const endOfMonthBefore = (day: string): string => shifted(`${day.slice(0, 7)}-01`, -1);

export const isEndOfMonth = (day: string): boolean => shifted(day, 1).endsWith('-01');

export const monthEndPage = (through: string): string => withQuery('/month-end', { through });
