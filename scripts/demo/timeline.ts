import {
  addDays,
  HOUR_MS,
  monthOf,
  startOfDay,
  type Day,
  type Month,
} from '../../src/domain/calendar/days.ts';
import { callerById } from '../../src/services/access/callers.ts';
import { existingUser } from '../../src/services/access/tokens.ts';
import { today, type AppContext, type Call } from '../../src/services/context.ts';

/** Makes the call that this person's request to the API would have. */
export const callAs = async (context: AppContext, email: string): Promise<Call> => ({
  ...context,
  ...(await callerById(context, (await existingUser(context, email)).userId)),
  idempotencyRecordFor: () => null,
});

/** What happens at one instant. `as` gives a person's call, whose clock shows that instant. */
export type Scene = (as: (email: string) => Promise<Call>) => Promise<unknown>;

/** Gathers scenes in any order, and plays them in the order of their time. So the demo has a past on any date. */
export class Timeline {
  readonly today: Day;
  readonly #context: AppContext;
  readonly #now: Date;
  readonly #scenes: { at: Date; scene: Scene }[] = [];

  constructor(context: AppContext) {
    this.#context = context;
    this.#now = context.now();
    this.today = today(context);
  }

  monthsAgo(count: number): Month {
    return count === 0 ? monthOf(this.today) : monthOf(addDays(`${this.monthsAgo(count - 1)}-01`, -1));
  }

  /** Gives 11 in the morning of a day of an earlier month, or of this one. */
  on(monthsAgo: number, dayOfMonth: number): Date {
    const day = addDays(`${this.monthsAgo(monthsAgo)}-01`, dayOfMonth - 1);
    return new Date(startOfDay(day, this.#context.config.TIME_ZONE).getTime() + 11 * HOUR_MS);
  }

  hoursAgo(hours: number): Date {
    return new Date(this.#now.getTime() - hours * HOUR_MS);
  }

  /** A scene whose time has not come is left out. Those of one instant keep the order in which they were added. */
  add(at: Date, scene: Scene): void {
    if (at <= this.#now) this.#scenes.push({ at, scene });
  }

  async play(): Promise<void> {
    for (const { at, scene } of this.#scenes.toSorted((one, other) => one.at.getTime() - other.at.getTime()))
      await scene((email) => callAs({ ...this.#context, now: () => at }, email));
  }
}
