import Joi from 'joi';
import { toRupees, type Paise } from '../../domain/money.ts';
import type { Json } from '../../domain/workflows/event.ts';
import { boolean } from '../../platform/shapes/fields.ts';
import {
  described,
  fromJoi,
  list,
  named,
  nullable,
  object,
  optional,
  type ObjectOf,
  type Shape,
} from '../../platform/shapes/shape.ts';
import type { Call } from '../../services/context.ts';

/** Says how one kind of value is shown in an answer. The compiler checks `present` against `shape`. */
export interface View<T, Out> {
  shape: Shape<Out>;
  present: (value: T, call: Call) => Out;
  editionOf?: (value: T) => number;
}

export const view = <T, Out>(
  name: string,
  shape: Shape<Out>,
  present: (value: T, call: Call) => NoInfer<Out>,
  editionOf?: (value: NoInfer<T>) => number,
): View<T, Out> => ({ shape: named(name, shape), present, editionOf });

/** Copies these fields of a value, and no others. */
export const pickFields = <F extends Record<string, Shape<unknown>>>(
  fields: F,
  value: ObjectOf<F>,
): ObjectOf<F> =>
  Object.fromEntries(
    Object.keys(fields).map((name) => [name, value[name as keyof ObjectOf<F>]]),
  ) as ObjectOf<F>;

/** A view that shows some fields of a value as they are. */
export const plainView = <F extends Record<string, Shape<unknown>>>(
  name: string,
  fields: F,
): View<ObjectOf<F>, ObjectOf<F>> =>
  view(name, object(fields), (value: ObjectOf<F>) => pickFields(fields, value));

export const rupeesOrNull = (paise: Paise | null): number | null => (paise === null ? null : toRupees(paise));

// These shapes describe the fields of answers.
export const string = fromJoi<string>(Joi.string(), { minLength: undefined });
export const stringOrNull = nullable(string);
export const number = fromJoi<number>(Joi.number());
export const count = fromJoi<number>(Joi.number().integer());
export const amount = fromJoi<number>(Joi.number(), { description: 'Rupees' });
export const instant = fromJoi<Date>(Joi.string(), { format: 'date-time', minLength: undefined });
export const anyObject: Shape<Record<string, Json>> = {
  joi: Joi.object().required(),
  json: () => ({ type: 'object' }),
};
export const person = named('Person', object({ userId: string, displayName: string, email: string }));

export const columnUse = named(
  'ColumnUse',
  object({
    used: described(anyObject, 'The field that each header was read as'),
    ignored: list(string),
    fields: described(list(string), 'The fields that a column of this kind of file can be read as'),
    mayConfirm: described(
      optional(boolean),
      'True on a refusal that sending these very choices as `map` overcomes',
    ),
  }),
);
