// What the fund manager and the dealers are told when a budget is carried forward.
import { formatDay, type Day } from '../calendar/days.ts';
import { unique } from '../lists.ts';
import { formatPaise, sum } from '../money.ts';
import type { Programme } from '../programmes/programme.ts';
import { firstFew } from '../warnings.ts';
import { availablePaise, type Budget } from './budget.ts';
import type { Carry, CarryOrder } from './carry-forward.ts';

/** What still depends on the old budget. */
export interface Dependants {
  /** The number of claims that are under way and have reserved nothing yet. */
  unreservedClaims: number;
  runningProgrammes: Pick<Programme, 'name'>[];
}

const dealersOf = (plan: Carry[]): string =>
  firstFew(unique(plan.map(({ dealer }) => dealer.dealerCode ?? '')));

const lastDayOf = ({ to, effectiveExpiresOn }: Budget): Day | null => to ?? effectiveExpiresOn;

/** Gives what the fund manager may not expect. The same words serve a dry run and the real command. */
export function carryWarnings(
  { from, to }: CarryOrder,
  plan: Carry[],
  { unreservedClaims, runningProgrammes }: Dependants,
): string[] {
  const [fromCode, toCode] = [from.budget.budgetCode, to.budget.budgetCode];
  const [oldEnd, newEnd] = [lastDayOf(from.budget), lastDayOf(to.budget)];
  const reserved = sum([from.budget, ...from.descendants].map(({ reservedPaise }) => reservedPaise));
  const inactive = plan.filter(({ dealer }) => !dealer.isActive);
  const raised = plan.filter(
    ({ source, target }) => source.parentCode !== fromCode && (target?.parentCode ?? toCode) === toCode,
  );
  return [
    plan.length === 0 && 'No dealer has anything left to carry forward.',
    oldEnd !== null &&
      newEnd !== null &&
      newEnd <= oldEnd &&
      `${toCode} ends on ${formatDay(newEnd)}, which is no later than ${fromCode}.`,
    unreservedClaims > 0 &&
      `A proposal cannot be approved on a closed budget, so its claim must be opened again. Claims without an approved proposal: ${unreservedClaims}.`,
    reserved > 0 &&
      `Claims have reserved ${formatPaise(reserved)}, and can still spend it. What they release later is not carried forward.`,
    runningProgrammes.length > 0 &&
      `These programmes have not ended, but can take no claim on a closed budget: ${runningProgrammes.map(({ name }) => name).join(', ')}.`,
    inactive.length > 0 &&
      `These dealers are no longer active, and get their share all the same: ${dealersOf(inactive)}. You can take it back in ${toCode}.`,
    raised.length > 0 &&
      `These dealers' money comes from a part of ${fromCode}, and goes directly under ${toCode}, because they have no single allocation in a part of that: ${dealersOf(raised)}.`,
  ].filter((warning) => typeof warning === 'string');
}

/** `target` is the dealer's new allocation. */
export function carryNotice({ source, amountPaise }: Carry, target: Budget): string {
  const rest = availablePaise(source) - amountPaise;
  return [
    `${formatPaise(amountPaise)} was carried forward to this allocation from "${source.name}", which is now closed.`,
    rest > 0 && `The other ${formatPaise(rest)} that you had left there can no longer be claimed.`,
    target.effectiveExpiresOn !== null && `This one expires after ${formatDay(target.effectiveExpiresOn)}.`,
  ]
    .filter((sentence) => typeof sentence === 'string')
    .join(' ');
}
