import { GST_REGISTRATIONS, ROLES, type GstRegistration, type Role } from '../../../models/vocabulary.ts';
import { HOLDER_NAMES } from '../../domain/access/permissions.ts';
import { LIMITS } from '../../domain/limits.ts';
import { unknownStateWarning } from '../../domain/people/places.ts';
import type { DealerRow, StaffRow } from '../../domain/people/roster.ts';
import { SetupError } from '../../platform/setup-error.ts';
import { dealerFields } from '../../platform/shapes/dealer-fields.ts';
import { code, email, text } from '../../platform/shapes/fields.ts';
import { accountFields, pan } from '../../platform/shapes/payee-fields.ts';
import { InvalidValue } from '../../platform/shapes/shape.ts';
import type { Source } from '../input/source.ts';
import {
  asCode,
  asText,
  checkRows,
  column,
  key,
  refusedCell,
  required,
  type CheckedRows,
  type Column,
  type Columns,
  type ReadCell,
} from '../tables/columns.ts';
import { openTable, type TableOptions } from '../tables/table.ts';
import { lettersOf } from '../tables/words.ts';
import { asDealerStatus, withClearing } from './sync-cells.ts';

const name = text(LIMITS.nameLength);
const SECRET = { isSecret: true };

/** Wraps `read` so that a cell which matches `pattern` is read as empty, with a warning. */
const unless =
  <Value>(pattern: RegExp, read: ReadCell<Value>): ReadCell<Value> =>
  (cell, context) => {
    if (!pattern.test(cell.text)) return read(cell, context);
    context.warn(`"${context.header}" says "${cell.text}", which was read as empty.`);
    return undefined;
  };

const asName = asText(name);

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
  const read = unless(/^(0+|urp|urd|un-?registered)$/i, asText(dealerFields.gstin));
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

const asRole: ReadCell<Role> = ({ text: given }, { header, hint }) =>
  ROLES.find((role) => [role, HOLDER_NAMES[role]].map(lettersOf).includes(lettersOf(given))) ??
  refusedCell(
    given,
    `must be one of ${ROLES.join(', ')}. If the column holds job titles, say that it is the designation.${hint(`--map "${header}=designation"`)}`,
  );

/** An empty cell leaves a user's regions as they are, so it takes a word to lift the limit. */
const asRegions: ReadCell<string[]> = (cell, context) => {
  const written = asText(text(LIMITS.textLength))(
    { ...cell, text: cell.text.replace(/[\r\n]+/g, ';') },
    context,
  );
  if (typeof written !== 'string') return written;
  if (/^all( regions| india)?$/i.test(written)) return [];
  const regions = written.split(/[,;|]/).flatMap((region) => region.trim() || []);
  return regions.length > 0 && regions.length <= LIMITS.regionsOfUser
    ? regions
    : refusedCell(written, `must name 1 to ${LIMITS.regionsOfUser} regions, or say All`);
};

/** Mail programs copy an address as `Asha <asha@maker.example>`. */
export function asEmail(): ReadCell<string> {
  const read = asText(email);
  return (cell, context) =>
    read({ ...cell, text: /^[^<>@]*<([^<>]+)>$/.exec(cell.text)?.[1] ?? cell.text }, context);
}

const EMAIL = 'email id, email address, mail id, mail';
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
  email: key(column(asEmail(), `${EMAIL}, dealer email, dealer email id | contact email`)),
  region: column(unless(ZERO, asText(dealerFields.region)), 'region name | zone, zone name'),
  state: column(unless(ZERO, asState), 'state name | state ut, state code, state union territory'),
  city: column(unless(ZERO, asText(dealerFields.city)), 'city name | town, city town, location'),
  phone: column(
    unless(ZERO, asCode(dealerFields.phone)),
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

type NameParts = Partial<Record<'firstName' | 'middleName' | 'lastName', string>>;

const STAFF_COLUMNS: Columns<StaffRow & NameParts> = {
  email: key(column(asEmail(), `${EMAIL}, work email | user principal name, upn, user name, login`)),
  displayName: {
    ...required(column(asName, 'full name, employee name, name | employee, user name')),
    orElse: 'firstName',
  },
  firstName: column(asName, 'given name'),
  middleName: column(asName, 'middle name'),
  lastName: column(asName, 'surname, family name'),
  role: column(asRole, 'user role'),
  regions: column(asRegions, 'limited to regions, allowed regions'),
  designation: column(
    unless(/^(mr|mrs|ms|miss|mx|dr|shri|smt|sri|prof)\.?$/i, asName),
    'job title, position | title, post',
  ),
  department: column(asName, 'dept, department name'),
  managerEmail: column(asEmail(), 'reports to email, reporting to email | reports to, reporting to, manager'),
};

async function readPeople<Row>(
  source: Source,
  columns: Columns<Row>,
  qualifiers: string[],
  options?: TableOptions,
): Promise<CheckedRows<Row>> {
  const table = await openTable(source, { fields: columns, qualifiers }, options);
  if (!table.headers.status && table.columns.ignored.some((text) => /status|active/i.test(text)))
    table.warnings.add('Everyone new is active, whatever their status says. Leave out those who have left.');
  const file = await checkRows(table, columns, LIMITS.peopleFileRows);
  if (file.rowCount === 0) throw new SetupError('The file has no rows below its header.');
  return file;
}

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

export async function readStaffFile(source: Source, options?: TableOptions): Promise<CheckedRows<StaffRow>> {
  const qualifiers =
    'employee user official primary work office company corporate business current reporting line'.split(' ');
  const file = await readPeople(
    source,
    withClearing(STAFF_COLUMNS, [
      'email',
      'displayName',
      'firstName',
      'middleName',
      'lastName',
      'role',
      'regions',
    ]),
    qualifiers,
    options,
  );
  const rows = file.rows.map(({ row, values: { firstName, middleName, lastName, ...values } }) => {
    const joined = [firstName, middleName, lastName]
      .filter(Boolean)
      .join(' ')
      .slice(0, LIMITS.nameLength)
      .toWellFormed();
    // A "Name" beside a "Surname" is only the first name.
    const given = values.displayName as string | undefined;
    const lacksSurname =
      given !== undefined && firstName === undefined && lastName !== undefined && !given.includes(lastName);
    return {
      row,
      values: { ...values, displayName: lacksSurname ? `${given} ${joined}` : (given ?? joined) },
    };
  });
  return { ...file, rows };
}
