import { expect } from 'chai';
import { memberCopiesOf } from '../../src/domain/messages/member-copies.ts';

describe("a member's copy of a dealer's news", () => {
  it('names the dealer once', () => {
    const user = { userId: 'd', displayName: 'Hill Moto' };
    const member = {
      userId: 'm',
      kind: 'MEMBER',
      isActive: true,
      memberships: [{ dealerId: 'd', access: 'READ' }],
    };
    const titleOf = (title) =>
      memberCopiesOf({ user, notification: { requestId: null, title } }, [member], () => 'id')[0].notification
        .title;
    expect(['Bank account', 'Events: Hill Moto'].map(titleOf)).to.deep.equal([
      'Hill Moto: Bank account',
      'Events: Hill Moto',
    ]);
  });
});
