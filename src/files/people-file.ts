import { readFile, stat } from 'node:fs/promises';
import { ROLES } from '../../models/vocabulary.ts';
import { LIMITS } from '../domain/limits.ts';
import { gstinError } from '../domain/people/gstin.ts';
import { regionName, stateName } from '../domain/people/places.ts';
import type { DealerRow, Numbered, RowProblem, StaffRow } from '../domain/people/roster.ts';
import { normalizeSpaces } from '../domain/text.ts';
import { SetupError } from '../platform/setup-error.ts';
import { code, codeAmong, email, text } from '../platform/shapes/fields.ts';
import { validate, InvalidValue, refined, type Shape } from '../platform/shapes/shape.ts';
import { UNREADABLE, UNREADABLE_ADVICE } from './decode.ts';
import { readTable, type Heading, type RawRow } from './read-table.ts';

interface Column extends Heading {
  shape: Shape<string>;
  isUnique?: true;
}

export interface PeopleFile<Row> {
  /** The rows that have no problem. */
  rows: Numbered<Row>[];
  problems: RowProblem[];
  rowCount: number;
}

const name = text(LIMITS.nameLength);
const short = text(LIMITS.codeLength);
const column = (shape: Shape<string>, spellings: string): Column => ({
  shape,
  spellings: spellings.split(' '),
});
const key = (shape: Shape<string>, spellings: string): Column => ({
  ...column(shape, spellings),
  isRequired: true,
  isUnique: true,
});

const gstin = refined(code, (given) => {
  const value = given.replaceAll(' ', '');
  const problem = gstinError(value);
  return problem === null ? value : new InvalidValue(problem);
});

const EMAIL = 'email emailid emailaddress mailid mail';

const DEALER_COLUMNS: Record<keyof DealerRow, Column> = {
  dealerCode: key(code, 'dealercode dealershipcode code dealerid dealerno dealernumber'),
  dealerName: {
    ...column(name, 'dealername dealershipname nameofdealer name dealer dealership'),
    isRequired: true,
  },
  email: key(email, `${EMAIL} dealeremail dealeremailid`),
  region: column(refined(name, regionName), 'region regionname zone'),
  state: column(refined(name, stateName), 'state statename stateut statecode'),
  city: column(name, 'city cityname town'),
  phone: column(
    short,
    'phone phoneno phonenumber mobile mobileno mobilenumber contactno contactnumber telephone',
  ),
  gstin: column(gstin, 'gstin gstinno gstinnumber gstinuin gstno gstnumber gst'),
};

const STAFF_COLUMNS: Record<keyof StaffRow, Column> = {
  email: key(email, `${EMAIL} workemail`),
  displayName: { ...column(name, 'displayname name fullname employeename staffname'), isRequired: true },
  role: column(codeAmong(ROLES), 'role userrole'),
  designation: column(name, 'designation jobtitle title'),
  department: column(name, 'department dept'),
  managerEmail: column(email, 'manageremail managersemail manageremailid managersemailid reportsto manager'),
};

/** Removes what spreadsheets put around a value: ="007", a leading apostrophe before digits, or mailto:. */
const unwrapped = (cell: string): string =>
  normalizeSpaces(cell.replace(/[\u200b\u200e\u200f\ufeff]/g, ''))
    .replace(/^="(.*)"$/, '$1')
    .replace(/^'(?=[\d+])|^mailto:/i, '');

function valueOf(cell: unknown, { shape, isRequired }: Column): string | undefined | InvalidValue {
  if (cell !== null && cell !== undefined && typeof cell !== 'string' && typeof cell !== 'number')
    return new InvalidValue('must be text, not a date, a list or true or false');
  const given = unwrapped(String(cell ?? ''));
  if (given === '') return isRequired ? new InvalidValue('is empty') : undefined;
  if (/^\d(\.\d+)?E\+\d+$/i.test(given))
    return new InvalidValue(
      `${given} has lost digits to a spreadsheet; format the column as text and enter it again`,
    );
  if (/^#(N\/A|REF!|VALUE!|NAME\?|DIV\/0!)$/.test(given))
    return new InvalidValue(`${given} is a spreadsheet error`);
  if (given.includes(UNREADABLE)) return new InvalidValue(UNREADABLE_ADVICE);
  const { value, errors } = validate(shape, given);
  return errors
    ? new InvalidValue(
        `${JSON.stringify(given.slice(0, 60))} ${errors.map(({ message }) => message).join('; ')}`,
      )
    : value;
}

function checked<Row>(raw: RawRow[], columns: Record<keyof Row, Column>): PeopleFile<Row> {
  const file: PeopleFile<Row> = { rows: [], problems: [], rowCount: raw.length };
  const firstRows = new Map<string, number>();
  for (const { row, cells, overflows } of raw) {
    const problemsBefore = file.problems.length;
    const values: Record<string, string> = {};
    if (overflows)
      file.problems.push({
        row,
        column: '*',
        message: 'has more cells than the header; put quotes around a value that holds the delimiter',
      });
    for (const [field, rules] of Object.entries<Column>(columns)) {
      const value = valueOf(cells[field], rules);
      if (value instanceof InvalidValue) file.problems.push({ row, column: field, message: value.message });
      if (typeof value !== 'string') continue;
      values[field] = value;
      const firstRow = rules.isUnique && firstRows.get(`${field} ${value}`);
      if (firstRow)
        file.problems.push({ row, column: field, message: `${value} is a duplicate of row ${firstRow}` });
      else if (rules.isUnique) firstRows.set(`${field} ${value}`, row);
    }
    if (file.problems.length === problemsBefore) file.rows.push({ row, values: values as Row });
  }
  return file;
}

async function readPeople<Row>(path: string, columns: Record<keyof Row, Column>): Promise<PeopleFile<Row>> {
  if ((await stat(path)).size > LIMITS.peopleFileBytes)
    throw new SetupError(`The file is larger than ${LIMITS.peopleFileBytes} bytes. Split it.`);
  const raw = await readTable(await readFile(path), columns);
  if (raw.length > LIMITS.peopleFileRows)
    throw new SetupError(`The file has more than ${LIMITS.peopleFileRows} rows. Split it.`);
  return checked(raw, columns);
}

export const readDealerFile = (path: string): Promise<PeopleFile<DealerRow>> =>
  readPeople<DealerRow>(path, DEALER_COLUMNS);

export const readStaffFile = (path: string): Promise<PeopleFile<StaffRow>> =>
  readPeople<StaffRow>(path, STAFF_COLUMNS);
