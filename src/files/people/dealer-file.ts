import { GST_REGISTRATIONS, type GstRegistration } from '../../../models/vocabulary.ts';
import { unknownStateWarning } from '../../domain/people/places.ts';
import type { DealerRow } from '../../domain/people/roster.ts';
import { dealerFields } from '../../platform/shapes/dealer-fields.ts';
import { code } from '../../platform/shapes/fields.ts';
import { accountFields, pan } from '../../platform/shapes/payee-fields.ts';
import { InvalidValue } from '../../platform/shapes/shape.ts';
import type { Source } from '../input/source.ts';
import {
  asCode,
  asText,
  column,
  emptyIf,
  key,
  refusedCell,
  required,
  type Column,
  type Columns,
  type ReadCell,
} from '../tables/columns.ts';
import type { CheckedRows } from '../tables/rows.ts';
import type { TableOptions } from '../tables/table.ts';
import { asEmail, asName, EMAIL_HEADERS, readPeople } from './people-file.ts';
import { asDealerStatus, withClearing } from './sync-cells.ts';

const SECRET = { isSecret: true };

const asState: ReadCell<string> = (cell, context) => {
  const written = asName(cell, context);
  if (typeof written !== 'string') return written;
  const warning = unknownStateWarning(written);
  if (warning) context.warn(warning);
  return asText(dealerFields.state)(cell, context);
};

const REGISTRATION_WORDS: Record<GstRegistration, RegExp> = {
  REGULAR: /^(regular|registered|normal)\b/i,
  COMPOSITION: /^composit(ion|e)\b/i,
  UNREGISTERED: /^(un-?registered|not registered|urp|urd)\b/i,
};

const registrationIn = (written: string): GstRegistration | undefined =>
  GST_REGISTRATIONS.find((kind) =>
    REGISTRATION_WORDS[kind].test(written.replace(/^registered\W+(?=[cr])/i, '')),
  );

const asRegistration: ReadCell<GstRegistration> = ({ text: given }) =>
  registrationIn(given) ?? refusedCell(given, 'is not Regular, Composition or Unregistered');

/** A column "GST Registration" holds the GSTIN in some files, and the kind of registration in others. */
function asGstinOrKind(): ReadCell<string> {
  const read = emptyIf(/^(0+|urp|urd|un-?registered)$/i, asText(dealerFields.gstin));
  return (cell, context) =>
    (/registration/i.test(context.header) ? registrationIn(cell.text) : undefined) ?? read(cell, context);
}

/** "Vendor Code" is the dealer's own code in a file that has no other. No file is refused for such a column. */
const leftOver = <Value>(read: ReadCell<Value>, names: string): Column<Value> => ({
  ...column((cell, context) => {
    const value = read(cell, context);
    if (!(value instanceof InvalidValue)) return value;
    context.warn(`A cell of "${context.header}" was read as empty: ${value.message}.`);
    return undefined;
  }, names),
  takesLeftOver: true,
});

const ZERO = /^0+$/;

/** An ERP calls a dealer its vendor, supplier or customer. */
const ERP_WORDS = ['vendor', 'supplier', 'customer'];
const inErpWords = (...endings: string[]): string =>
  ERP_WORDS.flatMap((word) => endings.map((ending) => `${word} ${ending}`.trim())).join(', ');

const DEALER_CODES = `dealer id, dealer number, sap code, ${inErpWords('code', 'id', 'number')}`;

/** In a file about something else, a column "Dealer" holds the dealer's code. */
export const DEALER_REFERENCE_COLUMN = column(
  asCode(code),
  `dealership code | ${DEALER_CODES}, code, dealer, vendor`,
);

const DEALER_COLUMNS: Columns<DealerRow> = {
  dealerCode: key(column(asCode(code), `dealership code | code, ${DEALER_CODES}`)),
  dealerName: required(
    column(
      asName,
      `dealership name, name of dealer | name, dealer, ${inErpWords('name', '')}, trade name, company name, business name, legal name`,
    ),
  ),
  email: key(column(asEmail(), `${EMAIL_HEADERS}, dealer email, dealer email id | contact email`)),
  region: column(emptyIf(ZERO, asText(dealerFields.region)), 'region name | zone, zone name'),
  state: column(emptyIf(ZERO, asState), 'state name | state ut, state code, state union territory'),
  city: column(emptyIf(ZERO, asText(dealerFields.city)), 'city name | town, city town, location'),
  phone: column(
    emptyIf(ZERO, asCode(dealerFields.phone)),
    'phone no, phone number, mobile, mobile no, mobile number, contact no, contact number, telephone',
  ),
  gstin: column(
    asGstinOrKind(),
    'gstin no, gstin number, gstin uin, gst no, gst number | gst, gst registration',
  ),
  vendorCode: leftOver(asCode(dealerFields.vendorCode), 'erp vendor code, erp code'),
  gstRegistration: leftOver(asRegistration, 'gst registration type, registration type'),
  accountName: column(
    asText(accountFields.accountName),
    'account holder name, account holder, beneficiary name',
  ),
  accountNumber: {
    ...column(asCode(accountFields.accountNumber, SECRET), 'bank account number, bank account'),
    holds: 'account',
  },
  ifsc: { ...column(asText(accountFields.ifsc), 'ifsc code, ifs code'), holds: 'account' },
  pan: column(asText(pan, SECRET), 'pan card'),
  status: {
    ...column(
      asDealerStatus,
      'dealership status, current status, active, is active, active inactive, active status',
    ),
    holds: 'status',
  },
};

export async function readDealerFile(
  source: Source,
  options?: TableOptions,
): Promise<CheckedRows<DealerRow>> {
  const qualifiers = 'dealer sales official primary main business registered office full bank billing'.split(
    ' ',
  );
  const file = await readPeople(
    source,
    withClearing(DEALER_COLUMNS, ['dealerCode', 'dealerName', 'email', 'status']),
    [...qualifiers, ...ERP_WORDS],
    options,
  );
  const rows = file.rows.map((numbered) => {
    const { gstin, ...others } = numbered.values;
    const gstRegistration = GST_REGISTRATIONS.find((kind) => kind === gstin);
    return gstRegistration ? { ...numbered, values: { gstRegistration, ...others } } : numbered;
  });
  return { ...file, rows };
}
