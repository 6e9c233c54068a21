import type { Claim } from '../../domain/claims/claim.ts';
import { panIn } from '../../domain/payments/payee.ts';
import { ownIds } from '../../domain/access/outlets.ts';
import { isStaff, type User } from '../../domain/people/user.ts';
import { forbidden, invalid, refuse } from '../../domain/refusal.ts';
import type { Request } from '../../domain/requests/request.ts';
import { isDealerLevel } from '../../domain/workflows/separation.ts';
import { levelById } from '../../domain/workflows/workflow.ts';
import { findPayees } from '../../store/payments/payees.ts';
import { findUsersBy, userById } from '../../store/people/users.ts';
import type { AppContext, Call } from '../context.ts';

// Nobody reviews a claim of their own business, and outlets with one PAN are one business. A request does not hold
// PANs, so the rules about levels cannot tell, and these checks are made beside them.

/** A closed dealer counts too. Both a dealer's PANs count: the one on record, and the one inside its GSTIN. */
async function isOwnBusiness({ db }: AppContext, claim: Claim | null, user: User): Promise<boolean> {
  if (!claim || isStaff(user)) return false;
  const ids = ownIds((await userById(db, user.userId)) ?? user);
  const dealerId = claim.dealer.userId;
  const [dealers, payees] = await Promise.all([
    findUsersBy(db, 'userId', [dealerId, ...ids]),
    findPayees(db, [dealerId, ...ids]),
  ]);
  const pansOf = (id: string): string[] =>
    [payees.get(id)?.pan, panIn(dealers.find(({ userId }) => userId === id)?.gstin ?? null)].flatMap(
      (pan) => pan ?? [],
    );
  return ids.includes(dealerId) || ids.flatMap(pansOf).some((pan) => pansOf(dealerId).includes(pan));
}

/** `path` is the input field that named the user. The claim's own dealer is left to the rules about levels. */
export async function assertMayBeReviewer(
  call: Call,
  { claim }: Request,
  user: User,
  path: string,
): Promise<void> {
  if (user.userId !== claim?.dealer.userId && (await isOwnBusiness(call, claim, user)))
    refuse(
      invalid(
        path,
        `${user.email} belongs to the same business as the claim's dealer, and nobody approves their own claim`,
        'UNFIT_APPROVER',
      ),
    );
}

/** A PAN or a membership can have changed since the approver was named, so this is asked again at the vote. */
export async function assertMayReview(
  call: Call,
  { workflow, claim }: Request,
  levelId: string,
): Promise<void> {
  if (
    !isDealerLevel(workflow, levelById(workflow, levelId)) &&
    (await isOwnBusiness(call, claim, call.actor))
  )
    refuse(forbidden('SELF_APPROVAL', 'Nobody may decide a claim of their own business.'));
}
