// How own fields and external ids are taken, shown and exported, for both kinds of request.
import Joi from 'joi';
import { FIELD_TYPES } from '../../../models/vocabulary.ts';
import { isDay } from '../../domain/calendar/days.ts';
import { LIMITS } from '../../domain/limits.ts';
import { groupBy } from '../../domain/lists.ts';
import { normalizeSpaces } from '../../domain/text.ts';
import { isFieldKey, type FieldValue, type KnownField } from '../../domain/workflows/own-fields.ts';
import type { ClientFacts } from '../../domain/workflows/workflow.ts';
import { date, type Cell } from '../../files/output/cells.ts';
import type { Table } from '../../files/output/write-table.ts';
import { boolean, optionalText, text } from '../../platform/shapes/fields.ts';
import { record } from '../../platform/shapes/record.ts';
import {
  described,
  either,
  fromJoi,
  InvalidValue,
  list,
  maybe,
  named,
  nullable,
  object,
  oneOf,
  optional,
  refined,
  type ObjectOf,
} from '../../platform/shapes/shape.ts';
import { instant, number, string } from '../routing/views.ts';

const key = refined(text(LIMITS.fieldKeyLength), (given) =>
  isFieldKey(given)
    ? given
    : new InvalidValue(
        'must begin with a letter, hold only letters, digits and _, and not be a reserved word',
      ),
);

export const definitionsInput = list(
  object({
    key,
    label: text(LIMITS.fieldLabelLength),
    type: oneOf(FIELD_TYPES),
    required: optional(boolean),
    choices: optional(
      list(refined(text(LIMITS.fieldValueLength), normalizeSpaces), { min: 1, max: LIMITS.fieldChoices }),
    ),
  }),
  { max: LIMITS.templateFields },
);

export const definitionsShape = list(
  named(
    'FieldDefinition',
    object({
      key: string,
      label: string,
      type: oneOf(FIELD_TYPES),
      required: boolean,
      choices: optional(list(string)),
    }),
  ),
);

const anyValue = either(
  optionalText(LIMITS.fieldValueLength),
  either(fromJoi<number>(Joi.number().unsafe()), boolean),
);

/** Whether a value fits its field is checked later, against the template. Joi's own message would leave out text. */
const givenValue = {
  ...anyValue,
  joi: anyValue.joi.messages({ 'alternatives.types': 'must be text, a number, true or false' }),
};

export const clientInputs = {
  fields: described(
    optional(record(nullable(givenValue), LIMITS.templateFields)),
    "Values for the template's fields, by key. Null or blank text empties one",
  ),
  externalId: described(
    maybe(text(LIMITS.nameLength)),
    'Your own id for the request. No other request may have it',
  ),
};

export const clientFields = {
  fields: record<FieldValue>(either(string, either(number, boolean)), LIMITS.templateFields),
  externalId: nullable(string),
  updatedAt: described(instant, 'The time of its last trail entry, apart from staff-only notes'),
};

export const presentClientFacts = ({
  fields,
  externalId,
  updatedAt,
}: ClientFacts): ObjectOf<typeof clientFields> => ({
  fields: fields ?? {},
  externalId: externalId ?? null,
  updatedAt,
});

/** These come last in an export. A field's column is `fields.KEY`, so that it never takes the name of another column. */
export function clientColumns<Row>(
  known: KnownField[],
  factsOf: (row: Row) => ClientFacts,
): Table<Row>['columns'] {
  const columns: Table<Row>['columns'] = { externalId: (row) => factsOf(row).externalId };
  for (const [name, versions] of groupBy(known, (field) => field.key)) {
    const holdsDays = versions.some(({ type }) => type === 'DATE');
    columns[`fields.${name}`] = (row): Cell => {
      const value = factsOf(row).fields?.[name];
      return holdsDays && typeof value === 'string' && isDay(value) ? date(value) : value;
    };
  }
  return columns;
}
