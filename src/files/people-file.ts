import { readFile, stat } from 'node:fs/promises';
import { ROLES } from '../../models/vocabulary.ts';
import { LIMITS } from '../domain/limits.ts';
import { gstinError } from '../domain/people/gstin.ts';
import { regionName, stateName } from '../domain/people/places.ts';
import type { DealerRow, StaffRow } from '../domain/people/roster.ts';
import { SetupError } from '../platform/setup-error.ts';
import { code, codeAmong, email, text } from '../platform/shapes/fields.ts';
import { accountFields, pan } from '../platform/shapes/payee-fields.ts';
import { InvalidValue, refined } from '../platform/shapes/shape.ts';
import { checkRows, column, keyColumn, type CheckedRows, type Column } from './check-rows.ts';
import { readTable } from './read-table.ts';

const name = text(LIMITS.nameLength);
const short = text(LIMITS.codeLength);

const gstin = refined(code, (given) => {
  const value = given.replaceAll(' ', '');
  const problem = gstinError(value);
  return problem === null ? value : new InvalidValue(problem);
});

const EMAIL = 'email emailid emailaddress mailid mail';

export const DEALER_CODE_COLUMN = keyColumn(
  code,
  'dealercode dealershipcode code dealerid dealerno dealernumber',
);

const DEALER_COLUMNS: Record<keyof DealerRow, Column> = {
  dealerCode: DEALER_CODE_COLUMN,
  dealerName: {
    ...column(name, 'dealername dealershipname nameofdealer name dealer dealership'),
    isRequired: true,
  },
  email: keyColumn(email, `${EMAIL} dealeremail dealeremailid`),
  region: column(refined(name, regionName), 'region regionname zone'),
  state: column(refined(name, stateName), 'state statename stateut statecode'),
  city: column(name, 'city cityname town'),
  phone: column(
    short,
    'phone phoneno phonenumber mobile mobileno mobilenumber contactno contactnumber telephone',
  ),
  gstin: column(gstin, 'gstin gstinno gstinnumber gstinuin gstno gstnumber gst'),
  accountName: column(
    accountFields.accountName,
    'accountname accountholdername accountholder beneficiaryname acname',
  ),
  accountNumber: {
    ...column(
      accountFields.accountNumber,
      'accountnumber accountno bankaccountnumber bankaccountno bankaccount acno acnumber bankacno',
    ),
    isSecret: true,
  },
  ifsc: column(accountFields.ifsc, 'ifsc ifsccode bankifsc bankifsccode ifscode'),
  pan: { ...column(pan, 'pan panno pannumber pancard pancardno'), isSecret: true },
};

const STAFF_COLUMNS: Record<keyof StaffRow, Column> = {
  email: keyColumn(email, `${EMAIL} workemail`),
  displayName: { ...column(name, 'displayname name fullname employeename staffname'), isRequired: true },
  role: column(codeAmong(ROLES), 'role userrole'),
  designation: column(name, 'designation jobtitle title'),
  department: column(name, 'department dept'),
  managerEmail: column(email, 'manageremail managersemail manageremailid managersemailid reportsto manager'),
};

async function readPeople<Row>(path: string, columns: Record<keyof Row, Column>): Promise<CheckedRows<Row>> {
  if ((await stat(path)).size > LIMITS.peopleFileBytes)
    throw new SetupError(`The file is larger than ${LIMITS.peopleFileBytes} bytes. Split it.`);
  const raw = await readTable(await readFile(path), columns);
  if (raw.length > LIMITS.peopleFileRows)
    throw new SetupError(`The file has more than ${LIMITS.peopleFileRows} rows. Split it.`);
  return checkRows(raw, columns);
}

export const readDealerFile = (path: string): Promise<CheckedRows<DealerRow>> =>
  readPeople<DealerRow>(path, DEALER_COLUMNS);

export const readStaffFile = (path: string): Promise<CheckedRows<StaffRow>> =>
  readPeople<StaffRow>(path, STAFF_COLUMNS);
