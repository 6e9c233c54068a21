// Every person and business here is invented. The GSTINs only have the right form.
import type { BankAccount } from '../../src/domain/payments/payee.ts';
import { gstinCheckDigit } from '../../src/domain/people/gstin.ts';
import { findState, stateName } from '../../src/domain/people/places.ts';
import type { DealerRow, Numbered, StaffRow } from '../../src/domain/people/roster.ts';

export const PLACES = [
  ['South', 'KA', 'Bengaluru'],
  ['West', 'MH', 'Pune'],
  ['North', 'UP', 'Lucknow'],
  ['South', 'TN', 'Coimbatore'],
  ['East', 'WB', 'Siliguri'],
  ['North', 'DL', 'New Delhi'],
  ['West', 'GJ', 'Vadodara'],
  ['South', 'KL', 'Kochi'],
  ['Central', 'MP', 'Indore'],
  ['North', 'RJ', 'Jaipur'],
  ['South', 'TS', 'Hyderabad'],
  ['North', 'PB', 'Ludhiana'],
  ['East', 'OD', 'Cuttack'],
  ['South', 'AP', 'Guntur'],
  ['East', 'BR', 'Patna'],
  ['North', 'HR', 'Karnal'],
  ['Central', 'CG', 'Raipur'],
  ['East', 'AS', 'Guwahati'],
  ['North', 'HP', 'Shimla'],
  ['West', 'GA', 'Margao'],
] as const;

export function inventedGstin(state: string, number: number): string {
  const body = `${findState(state)?.gstCode ?? ''}ZZZZZ${String(number % 10_000).padStart(4, '0')}Z1Z`;
  return body + gstinCheckDigit(body);
}

const NAMES = [
  'Banyan',
  'Monsoon',
  'Saffron',
  'Peacock',
  'Teal Ridge',
  'Marigold',
  'Copper Hill',
  'Blue Heron',
  'Tamarind',
  'Lantern',
  'Red Fern',
];
const TRADES = ['Motors', 'Wheels', 'Autos'];

export function inventedDealer(index: number, [region, state, city]: (typeof PLACES)[number]): DealerRow {
  const dealerCode = `RE-${state}-${String(index + 1).padStart(3, '0')}`;
  const dealerName = `${NAMES[index % NAMES.length] ?? ''} ${TRADES[index % TRADES.length] ?? ''}`;
  return {
    dealerCode,
    dealerName,
    email: `${dealerCode.toLowerCase()}@dealer.example`,
    region,
    state: stateName(state),
    city,
    gstin: inventedGstin(state, index + 1),
  };
}

export const SAMPLE_DEALERS = PLACES.map((place, index) => inventedDealer(index, place));

/** No bank has the code ZZZZ, so a payment to an invented account cannot reach anyone. */
export const inventedAccount = (accountName: string, number: number): BankAccount => ({
  accountName,
  accountNumber: String(number).padStart(12, '0'),
  ifsc: 'ZZZZ0000001',
});

export const SAMPLE_STAFF: StaffRow[] = [
  {
    email: 'asha@maker.example',
    displayName: 'Asha Rao',
    designation: 'Area Manager',
    department: 'Marketing',
    managerEmail: 'vikram@maker.example',
  },
  {
    email: 'vikram@maker.example',
    displayName: 'Vikram Nair',
    designation: 'Head of Marketing',
    department: 'Marketing',
    managerEmail: 'meera@maker.example',
  },
  {
    email: 'meera@maker.example',
    displayName: 'Meera Iyer',
    role: 'MANAGEMENT',
    designation: 'Finance Head',
    department: 'Finance',
  },
  {
    email: 'imran@maker.example',
    displayName: 'Imran Sheikh',
    designation: 'Brand Manager',
    department: 'Marketing',
    managerEmail: 'vikram@maker.example',
  },
  {
    email: 'joseph@maker.example',
    displayName: 'Joseph Thomas',
    role: 'MANAGEMENT',
    designation: 'Accounts Payable',
    department: 'Finance',
    managerEmail: 'meera@maker.example',
  },
];

export const numbered = <Row>(rows: Row[]): Numbered<Row>[] =>
  rows.map((values, index) => ({ row: index + 1, values }));
