import { ROLES, type Role } from '../../../models/vocabulary.ts';
import { HOLDER_NAMES } from '../../domain/access/permissions.ts';
import { LIMITS } from '../../domain/limits.ts';
import type { StaffRow } from '../../domain/people/roster.ts';
import { text } from '../../platform/shapes/fields.ts';
import type { Source } from '../input/source.ts';
import {
  asText,
  column,
  emptyIf,
  key,
  refusedCell,
  required,
  type Columns,
  type ReadCell,
} from '../tables/columns.ts';
import type { CheckedRows } from '../tables/rows.ts';
import type { TableOptions } from '../tables/table.ts';
import { lettersOf } from '../tables/words.ts';
import { asEmail, asName, EMAIL_HEADERS, readPeople } from './people-file.ts';
import { withClearing } from './sync-cells.ts';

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

type NameParts = Partial<Record<'firstName' | 'middleName' | 'lastName', string>>;

const STAFF_COLUMNS: Columns<StaffRow & NameParts> = {
  email: key(column(asEmail(), `${EMAIL_HEADERS}, work email | user principal name, upn, user name, login`)),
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
    emptyIf(/^(mr|mrs|ms|miss|mx|dr|shri|smt|sri|prof)\.?$/i, asName),
    'job title, position | title, post',
  ),
  department: column(asName, 'dept, department name'),
  managerEmail: column(asEmail(), 'reports to email, reporting to email | reports to, reporting to, manager'),
};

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
