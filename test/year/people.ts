// People leave, and dealers change.
import { expect } from 'chai';
import { eventually, refused } from '../support/client.ts';
import { STEPS } from '../support/tax-model.ts';
import { accountOf, addMember, hire } from './company.ts';
import { addDays } from './model/basics.ts';

const waitingIn = (year, region) =>
  year.claims.filter((claim) => claim.region === region && claim.status === 'PENDING').length;

/** The team with the most claims in progress loses its `owner` or its `manager`. */
export async function replaceInTeam(year, place, role) {
  const [region] = Object.keys(year.teams).sort(
    (one, other) => waitingIn(year, other) - waitingIn(year, one),
  );
  const leaver = year.teams[region][place];
  const successor = await hire(year, `${region}-next-${place}`, role, [region]);
  await year.admin.patch(`/users/${leaver.userId}`, { isActive: false });
  await year.admin.post('/handovers', {
    fromEmail: leaver.email,
    toEmail: successor.email,
    reason: 'Has left',
  });
  await refused(401, leaver.get('/me'));
  year.teams[region][place] = successor;
  if (waitingIn(year, region) > 0) year.count(`${place} left with claims in progress`);
}

export async function coverManagers(year, days) {
  for (const [region, team] of Object.entries(year.teams)) {
    const deputy = await hire(year, `${region}-deputy`, 'USER', [region]);
    const period = { from: year.today, to: addDays(year.today, days) };
    await team.manager.post('/delegations', { delegateEmail: deputy.email, ...period });
    team.cover = { deputy, ...period };
  }
}

export async function replaceAccountants(year) {
  for (const dealer of year.dealers.filter(({ member }) => member)) {
    await dealer.login.delete(`/dealers/code/${dealer.code}/members/${dealer.member.userId}`);
    dealer.member = await addMember(year, dealer, `next-accountant${dealer.business}`, 'FULL');
    year.count('member replaced');
  }
}

const edit = (year, { code }, fields) => year.admin.patch(`/dealers/code/${code}`, fields);

/** What happens to the dealers that have each `role`. */
const CHANGES = {
  async renamed(year, dealer) {
    const [code, name] = [`${dealer.code}N`, `New ${dealer.name}`];
    await edit(year, dealer, { dealerName: name });
    await year.admin.patch(`/users/${dealer.login.userId}`, { employeeId: code });
    const former = `/dealer-claims?dealerCode=${dealer.code}`;
    await eventually(async () => expect(await year.auditor.get(former)).to.deep.equal([]));
    Object.assign(dealer, { code, name });
  },
  async changesBank(year, dealer) {
    await year.clerk.put(`/dealers/code/${dealer.code}/payee`, accountOf(dealer, 700_000 + year.serial()));
    dealer.bankChangedOn = year.today;
  },
  async hasNoPan(year, dealer) {
    const pan = `ZZZFZ${1000 + dealer.business}Z`;
    const account = accountOf(dealer, 700_000 + year.serial());
    await year.clerk.put(`/dealers/code/${dealer.code}/payee`, { ...account, pan });
    Object.assign(dealer, { pan, hasAccount: true });
    STEPS.pan(year.books.tax, { dealer: dealer.key, pan });
  },
  async moves(year, dealer) {
    await edit(year, dealer, { region: 'North' });
    dealer.region = 'North';
  },
  async closes(year, dealer) {
    await edit(year, dealer, { isActive: false });
    dealer.isActive = false;
  },
};

export async function changeDealers(year, role) {
  for (const dealer of year.dealersThat(role)) await CHANGES[role](year, dealer);
  year.count(`dealer changed: ${role}`);
}
