import { collection, instant, unchecked, type WithId } from './fields.ts';

/** Each setting is one named value, such as the data format or the working hours. */
export const settingSchema = collection<WithId<{ value: unknown; writtenAt: Date }>>('settings', {
  value: unchecked(),
  writtenAt: instant,
});
