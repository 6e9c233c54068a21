import type { Day } from '../../domain/calendar/days.ts';
import type { Paise } from '../../domain/money.ts';

export type Cell = string | number | boolean | null | undefined | { paise: Paise } | { day: Day };

export const date = (day: Day | null | undefined): Cell => (day ? { day } : null);

export const money = (paise: Paise | null | undefined): Cell =>
  typeof paise === 'number' ? { paise } : null;
