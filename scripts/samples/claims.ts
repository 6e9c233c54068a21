import { DAY_MS } from '../../src/domain/calendar/days.ts';
import type { Random } from './random.ts';

export const ACTIVITY_TYPES = [
  'Ride Event',
  'Test Ride Camp',
  'Showroom Launch',
  'Print Campaign',
  'Service Camp',
  'Mall Display',
  'College Fest',
  'Rural Fair',
];
export const CATEGORIES = [
  'Venue',
  'Catering',
  'Printing',
  'Travel',
  'Sound',
  'Gifts',
  'Media',
  'Fuel',
  'Permits',
  'Security',
];

/** One line of a claims file. */
export interface InventedClaim {
  requestNumber: string;
  title: string;
  activityType: string;
  dealerCode: string;
  initiatorEmail: string;
  status: 'APPROVED' | 'REJECTED' | 'CANCELLED';
  createdAt: string;
  closedAt: string;
  settled: boolean;
  proposal: { costBreakup: { description: string; amount: number }[] };
  completion?: { expenses: { description: string; category: string; amount: number }[] };
}

export interface Invention {
  count: number;
  dealerCodes: string[];
  initiatorEmails: string[];
  since: Date;
  before: Date;
}

/**
 * Invents claims, oldest first. Some dealers, activity types and categories are far more common than others, as in
 * real data. Amounts are log-normal around 30,000 rupees.
 */
export function* inventClaims(
  random: Random,
  { count, dealerCodes, initiatorEmails, since, before }: Invention,
): Generator<InventedClaim> {
  for (let index = 0; index < count; index++) {
    const createdAt =
      since.getTime() + Math.floor(((index + random.next()) / count) * (before.getTime() - since.getTime()));
    const activityType = random.skewed(ACTIVITY_TYPES);
    const size = 30_000 * Math.exp(0.75 * random.normal());
    const fate = random.next();
    const lineCount = random.integer(1, 4);
    const lines = Array.from({ length: lineCount }, () => ({
      category: random.skewed(CATEGORIES),
      amount: Math.round((size / lineCount) * (0.5 + random.next())),
    }));
    const status = fate < 0.88 ? 'APPROVED' : fate < 0.96 ? 'REJECTED' : 'CANCELLED';
    const expenses = lines.map(({ category, amount }) => ({
      description: `${category} bill`,
      category,
      amount: Math.round(amount * (75 + 30 * random.next())) / 100,
    }));
    yield {
      requestNumber: `OLD-${index + 1}`,
      title: `${activityType} ${index + 1}`,
      activityType,
      dealerCode: random.skewed(dealerCodes),
      initiatorEmail: random.pick(initiatorEmails),
      status,
      createdAt: new Date(createdAt).toISOString(),
      closedAt: new Date(createdAt + random.integer(3, 12) * DAY_MS).toISOString(),
      settled: before.getTime() - createdAt > 120 * DAY_MS || random.next() < 0.7,
      proposal: { costBreakup: lines.map(({ category, amount }) => ({ description: category, amount })) },
      completion: status === 'APPROVED' ? { expenses } : undefined,
    };
  }
}
