import { addDays, dayOf, daysBetween, startOfDay, type Day, type Span } from '../calendar/days.ts';

/** Groups of ages in days, the youngest first. Each has a name and the greatest age that it holds. */
export type AgeGroups<Name extends string = string> = readonly (readonly [name: Name, maxDays: number])[];

export const UNPAID_AGES = [
  ['0-30', 30],
  ['31-60', 60],
  ['61-90', 90],
  ['over 90', Infinity],
] as const;

export const WAITING_AGES = [
  ['0-7', 7],
  ['8-30', 30],
  ['over 30', Infinity],
] as const;

export const namesOf = <Name extends string>(groups: AgeGroups<Name>): Name[] => groups.map(([name]) => name);

export const ageGroupOf = (groups: AgeGroups, since: Day, today: Day): string =>
  groups.find(([, maxDays]) => daysBetween(since, today) <= maxDays)?.[0] ?? '';

/** Gives the instants whose age is in the named group. The youngest group also holds those that lie ahead. */
export function spanOfAgeGroup(groups: AgeGroups, name: string, now: Date, zone: string): Required<Span> {
  const position = namesOf(groups).indexOf(name);
  const startAfter = (days: number): Date =>
    days === Infinity ? new Date(0) : startOfDay(addDays(dayOf(now, zone), -days), zone);
  return {
    since: startAfter(groups[position]?.[1] ?? 0),
    before: startAfter(groups[position - 1]?.[1] ?? -366),
  };
}
