import {
  checkWorkingHours,
  DEFAULT_WORKING_HOURS,
  type Calendar,
  type WorkingHours,
} from '../../domain/calendar/working-time.ts';
import { invalid, refuse, refuseIf } from '../../domain/refusal.ts';
import { perDb, type Tx } from '../../store/database/db.ts';
import { readSetting } from '../../store/installation/settings.ts';
import { saveSettingAudited } from '../audit-log/audit-log.ts';
import { commit, type AppContext, type Call } from '../context.ts';
import { assertUnchanged, EDITABLE } from '../editions.ts';

/**
 * Each process keeps the calendar in memory for this long, so an edit through another process shows within this time.
 */
const FRESH_MS = 1_000;

const cacheOf = perDb(() => ({ calendar: null as Calendar | null, readAt: 0 }));

/** Bypasses the cache, for whoever may be about to edit the calendar. */
export const readCalendar = async ({ db, config }: AppContext, session?: Tx): Promise<Calendar> => ({
  ...((await readSetting(db, 'workingHours', session)) ?? DEFAULT_WORKING_HOURS),
  timeZone: config.TIME_ZONE,
});

export async function currentCalendar(context: AppContext): Promise<Calendar> {
  const cache = cacheOf(context.db);
  if (cache.calendar && Date.now() - cache.readAt < FRESH_MS) return cache.calendar;
  const calendar = await readCalendar(context);
  Object.assign(cache, { calendar, readAt: Date.now() });
  return calendar;
}

/** New working hours apply to deadlines that are set from now on. Existing deadlines do not move. */
export async function saveCalendar(
  call: Call,
  { timeZone, ...hours }: WorkingHours & { timeZone?: string },
): Promise<Calendar> {
  const { TIME_ZONE } = call.config;
  if ((timeZone ?? TIME_ZONE) !== TIME_ZONE)
    refuse(invalid('timeZone', `must stay ${TIME_ZONE}, which is set on the server`));
  refuseIf(checkWorkingHours(hours));
  const calendar = await commit(call, async (session) => {
    assertUnchanged(call, EDITABLE.calendar, await readCalendar(call, session));
    await saveSettingAudited(call, 'workingHours', hours, session);
    return { ...hours, timeZone: TIME_ZONE };
  });
  cacheOf(call.db).calendar = null;
  return calendar;
}
