// The demo's company. Every person and business in it is invented.
import { unique } from '../../src/domain/lists.ts';
import type { DealerRow, StaffRow } from '../../src/domain/people/roster.ts';
import { saveCompany } from '../../src/services/company/company.ts';
import type { Call } from '../../src/services/context.ts';
import { saveAccounts } from '../../src/services/journal/accounts.ts';
import { addMember } from '../../src/services/people/members.ts';
import { seedDealers, seedStaff } from '../../src/services/people/roster.ts';
import { saveTds } from '../../src/services/tax/rules.ts';
import {
  inventedAccount,
  inventedDealer,
  inventedGstin,
  numbered,
  PLACES,
  SAMPLE_DEALERS,
  SAMPLE_STAFF,
} from '../samples/people.ts';

/** The people for whom a sign-in link is printed, by their part. */
export const PEOPLE = {
  dealer: 're-ka-001@dealer.example',
  "dealer group's accountant": 'lata@dealer.example',
  initiator: 'asha@maker.example',
  lead: 'vikram@maker.example',
  'regional manager': 'ravi@maker.example',
  manager: 'meera@maker.example',
  'fund manager': 'farida@maker.example',
  'finance clerk': 'joseph@maker.example',
  'finance approver': 'kavita@maker.example',
  auditor: 'arun@auditor.example',
};

/** The user that the ERP's key belongs to. */
export const ERP_EMAIL = 'erp@maker.example';

const REGIONAL_MANAGERS = {
  South: 'Ravi Menon',
  West: 'Neha Kulkarni',
  North: 'Harpreet Gill',
  East: 'Sourav Das',
  Central: 'Pooja Tiwari',
};

export const REGIONS = unique(PLACES.map(([region]) => region));
type Region = (typeof REGIONS)[number];

export const managerOf = (region: Region): string =>
  `${REGIONAL_MANAGERS[region].split(' ')[0]?.toLowerCase() ?? ''}@maker.example`;

export const initiatorOf = (region: Region): string =>
  region === 'South' || region === 'West' ? PEOPLE.initiator : 'imran@maker.example';

const STAFF: StaffRow[] = [
  ...SAMPLE_STAFF.map((row) =>
    row.email === PEOPLE['finance clerk'] ? { ...row, role: 'FINANCE' as const } : row,
  ),
  ...REGIONS.map((region) => ({
    email: managerOf(region),
    displayName: REGIONAL_MANAGERS[region],
    role: 'MANAGEMENT' as const,
    regions: [region],
    designation: 'Regional Manager',
    department: 'Sales',
    managerEmail: PEOPLE.manager,
  })),
  {
    email: PEOPLE['fund manager'],
    displayName: 'Farida Khan',
    role: 'FUND_MANAGER',
    designation: 'Fund Manager',
    department: 'Marketing',
    managerEmail: PEOPLE.lead,
  },
  {
    email: PEOPLE['finance approver'],
    displayName: 'Kavita Shah',
    role: 'FINANCE',
    designation: 'Controller',
    department: 'Finance',
    managerEmail: PEOPLE.manager,
  },
  { email: PEOPLE.auditor, displayName: 'Arun Bose', role: 'AUDITOR', designation: 'Auditor' },
  { email: ERP_EMAIL, displayName: 'ERP', role: 'MANAGEMENT', designation: 'Integration' },
];

/** Two more outlets of the first sample dealer. Their GSTINs hold its PAN. */
const OUTLETS = (
  [
    ['South', 'TN', 'Coimbatore'],
    ['West', 'MH', 'Pune'],
  ] as const
).map((place, index) => ({
  ...inventedDealer(SAMPLE_DEALERS.length + index, place),
  dealerName: `Banyan Motors ${place[2]}`,
  gstin: inventedGstin(place[1], 1),
}));

const GROUP_CODES = ['RE-KA-001', ...OUTLETS.map(({ dealerCode }) => dealerCode)];

/** A run cannot pay this dealer until somebody enters its bank account. */
export const WITHOUT_ACCOUNT = 'RE-GA-020';

export const DEALERS: DealerRow[] = [...SAMPLE_DEALERS, ...OUTLETS].map((dealer, index) =>
  dealer.dealerCode === WITHOUT_ACCOUNT
    ? dealer
    : { ...dealer, ...inventedAccount(dealer.dealerName, 1_000 + index) },
);

export const regionOf = (dealerCode: string): Region =>
  REGIONS.find((region) => region === DEALERS.find((row) => row.dealerCode === dealerCode)?.region) ??
  'South';

export async function addCompany(admin: Call): Promise<void> {
  await seedDealers(admin, numbered(DEALERS), { mayWrite: true });
  await seedStaff(admin, numbered(STAFF), { mayWrite: true });
  for (const dealerCode of GROUP_CODES)
    await addMember(admin, dealerCode, {
      email: PEOPLE["dealer group's accountant"],
      displayName: 'Lata Hegde',
      access: 'FULL',
    });
  await saveCompany(admin, {
    name: 'Example Motors',
    registrations: [
      { gstin: inventedGstin('TN', 9_999), address: '1 Example Road, Chennai' },
      { gstin: inventedGstin('KA', 9_999), address: '2 Example Road, Bengaluru' },
      { gstin: inventedGstin('MH', 9_999), address: '3 Example Road, Pune' },
    ],
  });
  await saveTds(admin, {
    rate: 2,
    individualRate: 1,
    noPanRate: 20,
    singleOverPaise: 30_000_00,
    yearOverPaise: 100_000_00,
  });
  await saveAccounts(admin, { bank: inventedAccount('Example Motors', 9_999) });
}
