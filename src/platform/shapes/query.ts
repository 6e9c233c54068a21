import Joi from 'joi';
import { REQUEST_STATUSES } from '../../../models/vocabulary.ts';
import { LIMITS } from '../../domain/limits.ts';
import { unique } from '../../domain/lists.ts';
import type { Range } from '../../domain/queries.ts';
import { boolean, code, day, email, integer, matching, rupeesAsText, text } from './fields.ts';
import { record } from './record.ts';
import {
  described,
  either,
  fromJoi,
  InvalidValue,
  list,
  object,
  oneOf,
  optional,
  refined,
  validate,
  withDefault,
  type Shape,
} from './shape.ts';

// The parameters that lists share.

export const pageQuery = {
  limit: withDefault(integer(1, LIMITS.pageSize), 25),
  cursor: described(
    optional(matching(/^[\w-]{1,8000}$/, 'a nextCursor of this list')),
    'The `nextCursor` of the page before',
  ),
  total: described(optional(boolean), 'Adds the exact `page.total`'),
};

export const onlyPaging = object(pageQuery);

export const daysQuery = {
  from: described(optional(day), 'The first day, in TIME_ZONE'),
  to: described(optional(day), 'The last day, in TIME_ZONE'),
};

/**
 * A value that holds a comma stands in double quotes, as in CSV. Quotes around any other value are part of it, so
 * `"Shree" Autos` needs no escaping.
 */
const LIST_ENTRY = /(?:^|,)(?:\s*"((?:[^",]|"")*,(?:[^"]|"")*)"\s*(?=,|$)|([^,]*))/g;

const entriesOf = (given: string): string[] =>
  [...given.matchAll(LIST_ENTRY)].map(([, quoted, plain = '']) =>
    (quoted?.replaceAll('""', '"') ?? plain).trim(),
  );

/**
 * Accepts `a,b`, `"a, b",c`, or the parameter repeated. In free text a comma may have been left without its quotes, so
 * there the whole value counts too.
 */
export function commaList<T>(item: Shape<T>, isFreeText = false): Shape<T[]> & { isOptional: true } {
  const values = list(item, { min: 1, max: LIMITS.filterValues });
  const { joi } = refined(fromJoi<unknown>(Joi.any()), (given) => {
    const wholes = [given].flat();
    const parts = wholes.flatMap((value): unknown[] =>
      typeof value === 'string' ? entriesOf(value) : [value],
    );
    const checked = validate(values, parts, 'query');
    if (checked.errors)
      return new InvalidValue(unique(checked.errors.map(({ message }) => message)).join('; '));
    const unquoted = wholes.filter((value) => !/^\s*"/.test(String(value)));
    return unique(isFreeText ? [...checked.value, ...unquoted] : checked.value);
  });
  return optional({ joi, json: values.json });
}

const bound = optional(rupeesAsText);

const bounds = object({ gt: bound, gte: bound, lt: bound, lte: bound });

export const range: Shape<Range> & { isOptional: true } = optional({
  ...bounds,
  joi: bounds.joi.messages({ 'object.base': 'needs a bound after its name: [gt], [gte], [lt] or [lte]' }),
});

export const placeQuery = {
  region: commaList(text(LIMITS.nameLength), true),
  state: commaList(text(LIMITS.nameLength), true),
};

/** Accepts one value, or the parameter repeated. A comma is part of the value. */
const repeatable = (item: Shape<string>): Shape<string[]> & { isOptional: true } =>
  optional(
    refined(either(item, list(item, { min: 1, max: LIMITS.filterValues })), (given) => [given].flat()),
  );

/** The filters that both kinds of request have. */
export const requestQuery = {
  status: commaList(oneOf(REQUEST_STATUSES)),
  pendingWith: described(commaList(either(oneOf(['me']), email)), 'An e-mail address, or `me`'),
  breached: described(optional(boolean), "Whether the current level's deadline has passed"),
  ...daysQuery,
  templateCode: commaList(code),
  externalId: described(repeatable(text(LIMITS.nameLength)), 'Matched exactly. It may be repeated'),
  field: described(
    optional(record(commaList(text(LIMITS.fieldValueLength), true), LIMITS.fieldFilters)),
    '`field[key]=value`, for a field that a template defines. Letter case does not count in the value',
  ),
};

/** How to read an uploaded table. These are the command line's flags. */
export const tableQuery = {
  dryRun: described(optional(boolean), 'Checks everything and says what would change, but saves nothing'),
  sheet: optional(text(LIMITS.nameLength)),
  map: described(
    repeatable(text(LIMITS.titleLength)),
    '`Their Header=field`, or `Their Header=ignore`. It may be repeated',
  ),
};

export const onlyDryRun = object({ dryRun: tableQuery.dryRun });

export const datedTableQuery = {
  ...tableQuery,
  dates: described(
    optional(oneOf(['dmy', 'mdy'])),
    'Whether the day or the month comes first, where the file does not show it',
  ),
};

export const formatQuery = { format: withDefault(oneOf(['csv', 'xlsx']), 'csv') };

export const formatOrPdfQuery = { format: withDefault(oneOf(['csv', 'xlsx', 'pdf']), 'csv') };

/** Reads `utilizedBudget[gt]=5` as an object, and a repeated parameter as an array. */
export function parseQuery(queryString: string): Record<string, unknown> {
  const params = new URLSearchParams(queryString);
  const query = new Map<string, unknown>();
  for (const key of new Set(params.keys())) {
    const values = params.getAll(key);
    const value = values.length === 1 ? values[0] : values;
    const [, name, operator] = /^(\w+)\[(\w+)\]$/.exec(key) ?? [];
    if (name && operator && !params.has(name))
      query.set(name, { ...(query.get(name) as object | undefined), [operator]: value });
    else query.set(key, value);
  }
  return Object.fromEntries(query);
}
