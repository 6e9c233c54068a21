// The company of the year. Everyone and everything here is invented.
import { STEPS } from '../support/tax-model.ts';
import { rupees } from './money.ts';

export const REGIONS = ['South', 'West', 'North'];

const STATE_CODES = {
  Karnataka: '29',
  'Tamil Nadu': '33',
  Kerala: '32',
  Maharashtra: '27',
  Gujarat: '24',
  Chandigarh: '04',
  Delhi: '07',
  Punjab: '03',
};

function gstinOf(state, pan) {
  const body = `${STATE_CODES[state]}${pan}1Z`;
  const products = [...body].map((sign, index) => parseInt(sign, 36) * (1 + (index % 2)));
  const sum = products.reduce((all, product) => all + Math.floor(product / 36) + (product % 36), 0);
  return body + ((36 - (sum % 36)) % 36).toString(36).toUpperCase();
}

export const REGISTRATIONS = ['Karnataka', 'Maharashtra', 'Chandigarh'].map((state) =>
  gstinOf(state, 'ZZZCZ9999Z'),
);

/** A larger company has this set several times. The dealers of one `business` have one PAN and one accountant. */
const DEALERS = [
  { region: 'South', state: 'Karnataka', business: 0 },
  { region: 'South', state: 'Tamil Nadu', business: 0, role: 'renamed' },
  { region: 'South', state: 'Karnataka', business: 1, holder: 'P', role: 'changesBank' },
  { region: 'South', state: 'Kerala', business: 2, registration: 'UNREGISTERED', role: 'hasNoPan' },
  { region: 'West', state: 'Maharashtra', business: 3 },
  { region: 'West', state: 'Gujarat', business: 3 },
  { region: 'West', state: 'Maharashtra', business: 4, registration: 'COMPOSITION', role: 'moves' },
  { region: 'North', state: 'Chandigarh', business: 0 },
  { region: 'North', state: 'Delhi', business: 5, role: 'closes' },
  { region: 'North', state: 'Chandigarh', business: 6, holder: 'H', role: 'hasCertificate' },
];

export const inventDealers = (sets) =>
  Array.from({ length: sets * DEALERS.length }, (_dealer, index) => {
    const { holder = 'C', registration = 'REGULAR', ...facts } = DEALERS[index % DEALERS.length];
    const business = 10 * Math.floor(index / DEALERS.length) + facts.business;
    const hasPan = facts.role !== 'hasNoPan';
    const pan = hasPan ? `ZZZ${holder}Z${1000 + business}Z` : null;
    return {
      ...facts,
      key: `dealer${index}`,
      code: `RE-${100 + index}`,
      name: `Invented Motors ${index}`,
      stateCode: STATE_CODES[facts.state],
      business,
      registration,
      pan,
      gstin: pan && gstinOf(facts.state, pan),
      hasAccount: hasPan,
      isActive: true,
    };
  });

export const accountOf = ({ name }, accountNumber) => ({
  accountName: name,
  accountNumber: String(accountNumber),
  ifsc: 'ZZZZ0000001',
});

export async function hire(year, name, role, regions = []) {
  const email = `${name.toLowerCase()}@maker.example`;
  await year.admin.post('/users', { email, displayName: name, role, regions });
  return year.signIn(email);
}

export async function addMember(year, dealer, name, access) {
  const email = `${name}@dealer.example`;
  await dealer.login.post(`/dealers/code/${dealer.code}/members`, { email, displayName: name, access });
  return year.signIn(email);
}

export async function setTds(year, rates) {
  const rules = { ...rates, noPanRate: 20, singleOver: 30_000_00, yearOver: 100_000_00 };
  await year.admin.put('/tds', { ...rules, singleOver: 30_000, yearOver: 100_000 });
  STEPS.rules(year.books.tax, { rules });
}

async function addDealer(year, dealer, index) {
  const { code, name, region, state, gstin, pan, registration, hasAccount } = dealer;
  const email = `${dealer.key}@dealer.example`;
  await year.admin.post('/dealers', {
    ...{ dealerCode: code, dealerName: name, email, region, state, gstin, pan },
    ...(hasAccount && accountOf(dealer, 500_000 + index)),
    gstRegistration: registration,
  });
  dealer.login = await year.signIn(email);
  if (year.dealers.filter(({ business }) => business === dealer.business).length === 1) return;
  dealer.member = await addMember(year, dealer, `accountant${dealer.business}`, 'FULL');
  dealer.reader = await addMember(year, dealer, `partner${dealer.business}`, 'READ');
}

export async function foundCompany(year) {
  const registrations = REGISTRATIONS.map((gstin) => ({ gstin }));
  await year.admin.put('/company', { name: 'Invented Maker', registrations });
  await setTds(year, { rate: 2, individualRate: 1 });
  for (const [index, dealer] of year.dealers.entries()) await addDealer(year, dealer, index);

  year.clerk = await hire(year, 'Clerk', 'FINANCE');
  year.controller = await hire(year, 'Controller', 'FINANCE');
  year.fundManager = await hire(year, 'Funds', 'FUND_MANAGER');
  year.auditor = await hire(year, 'Auditor', 'AUDITOR');
  for (const region of REGIONS)
    year.teams[region] = {
      owner: await hire(year, `${region}-owner`, 'USER', [region]),
      manager: await hire(year, `${region}-manager`, 'MANAGEMENT', [region]),
    };

  const certificate = { number: 'LOW1', rate: 0.35, limit: 90_000_00, from: '2031-04-01', to: '2032-03-31' };
  for (const { code, key } of year.dealersThat('hasCertificate')) {
    const certificates = [{ ...certificate, limit: rupees(certificate.limit) }];
    await year.clerk.put(`/dealers/code/${code}/tds-certificates`, { certificates });
    STEPS.certificates(year.books.tax, { dealer: key, certificates: [certificate] });
  }
}

/** Gives someone who may act for the dealer. */
export const actorFor = (year, { login, member }) => (member && year.random.next() < 0.5 ? member : login);
