import { collection, instant, anyValue } from './fields.ts';

/** Single values by name: the data format, the calendar, the state of the KPIs. */
export const settingSchema = collection('settings', { value: anyValue, writtenAt: instant });
