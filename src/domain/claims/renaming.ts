import { isDealer, type Person, type User } from '../people/user.ts';
import type { ClaimRequest, CommandResult } from '../requests/request.ts';
import { newEvent } from '../workflows/event.ts';
import type { DealerSnapshot } from './claim.ts';

/** A dealer that has become staff has no code, so its claims keep what it was last called. */
export const isOutdated = ({ code, name }: DealerSnapshot, dealer: User): boolean =>
  isDealer(dealer) && (code !== dealer.dealerCode || name !== dealer.displayName);

/** Gives a claim its dealer's present name and code. Decisions keep the name under which they were made. */
export function renameDealer(request: ClaimRequest, dealer: User): CommandResult {
  const { workflow, claim } = request;
  const [code, name] = [dealer.dealerCode ?? '', dealer.displayName];
  const renamed = <P extends Person>(person: P): P =>
    person.userId === dealer.userId ? { ...person, displayName: name } : person;
  const approvalLevels = workflow.approvalLevels.map((level) => ({
    ...level,
    approvers: level.approvers.map(renamed),
  }));
  const details = {
    formerCode: claim.dealer.code,
    formerName: claim.dealer.name,
    dealerCode: code,
    dealerName: name,
  };
  return {
    request: {
      ...request,
      workflow: { ...workflow, approvalLevels },
      claim: { ...claim, dealer: { ...claim.dealer, code, name } },
    },
    events: [newEvent('DEALER_RENAMED', null, { details })],
  };
}
