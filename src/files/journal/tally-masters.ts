import type { Readable } from 'node:stream';
import type { GstRegistration, JournalAccount } from '../../../models/vocabulary.ts';
import { stateOfGstin } from '../../domain/company/company.ts';
import { panOfGstin } from '../../domain/people/gstin.ts';
import type { User } from '../../domain/people/user.ts';
import { COST_CATEGORY, tallyDate, tallyFile, yesOrNo } from './tally.ts';

type Party = Pick<User, 'gstin' | 'gstRegistration' | 'state'>;

export interface LedgerMaster {
  name: string;
  account: JournalAccount;
  /** Set if the ledger is one dealer's own. */
  dealer: Party | null;
}

export interface Masters {
  ledgers: LedgerMaster[];
  costCentres: string[];
}

/** These are groups that every company in Tally begins with. */
const GROUPS: Record<JournalAccount, string> = {
  expense: 'Indirect Expenses',
  cgst: 'Duties & Taxes',
  sgst: 'Duties & Taxes',
  utgst: 'Duties & Taxes',
  igst: 'Duties & Taxes',
  dealer: 'Sundry Creditors',
  tds: 'Duties & Taxes',
  bank: 'Bank Accounts',
  creditNotes: 'Sundry Debtors',
  roundOff: 'Indirect Expenses',
  accruals: 'Provisions',
};

const REGISTRATION_TYPES: Record<GstRegistration, string> = {
  REGULAR: 'Regular',
  COMPOSITION: 'Composition',
  UNREGISTERED: 'Unregistered/Consumer',
};

/** Claimflow does not know since when a dealer has been registered, so it gives the day on which GST began. */
const GST_BEGAN = '2017-07-01';

function partyDetails({ gstin, gstRegistration, state: addressState }: Party): object {
  const state = gstin ? stateOfGstin(gstin) : addressState;
  return {
    // Older releases of Tally read the GSTIN from here.
    ...(gstin && { INCOMETAXNUMBER: panOfGstin(gstin), PARTYGSTIN: gstin }),
    'LEDGSTREGDETAILS.LIST': {
      APPLICABLEFROM: tallyDate(GST_BEGAN),
      GSTREGISTRATIONTYPE: REGISTRATION_TYPES[gstRegistration ?? (gstin ? 'REGULAR' : 'UNREGISTERED')],
      ...(state && { STATE: state }),
      ...(gstin && { GSTIN: gstin }),
    },
  };
}

const ledgerMessage = ({ name, account, dealer }: LedgerMaster): object => ({
  LEDGER: {
    '@NAME': name,
    '@ACTION': 'Create',
    NAME: name,
    PARENT: GROUPS[account],
    // Without this, Tally drops a voucher's bill references and says nothing.
    ISBILLWISEON: yesOrNo(account === 'dealer' || account === 'creditNotes'),
    ISCOSTCENTRESON: yesOrNo(account === 'expense'),
    ...(dealer && (account === 'dealer' || account === 'creditNotes') && partyDetails(dealer)),
  },
});

const costCentreMessage = (name: string): object => ({
  COSTCENTRE: { '@NAME': name, '@ACTION': 'Create', NAME: name, CATEGORY: COST_CATEGORY },
});

export const mastersForTally = ({ ledgers, costCentres }: Masters): Readable =>
  tallyFile('All Masters', [ledgers.map(ledgerMessage), costCentres.map(costCentreMessage)], (each) => each);
