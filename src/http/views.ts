import Joi from 'joi';
import type { Json } from '../domain/workflows/event.ts';
import { fromJoi, named, object, type ObjectOf, type Shape } from '../platform/shapes/shape.ts';
import type { Call } from '../services/context.ts';

/** How one kind of thing leaves the service. The compiler holds `present` to `shape`. */
export interface View<T, Out> {
  shape: Shape<Out>;
  present: (value: T, call: Call) => Out;
  editionOf?: (value: T) => number;
}

export const view = <T, Out>(
  name: string,
  shape: Shape<Out>,
  present: (value: T, call: Call) => NoInfer<Out>,
): View<T, Out> => ({ shape: named(name, shape), present });

/** For a thing that leaves as it is: these fields of it, and no others. */
export function plainView<F extends Record<string, Shape<unknown>>>(
  name: string,
  fields: F,
): View<ObjectOf<F>, ObjectOf<F>> {
  const names = Object.keys(fields) as (keyof ObjectOf<F>)[];
  return view(
    name,
    object(fields),
    (value: ObjectOf<F>) => Object.fromEntries(names.map((field) => [field, value[field]])) as ObjectOf<F>,
  );
}

// The fields of answers.
export const string = fromJoi<string>(Joi.string(), { minLength: undefined });
export const number = fromJoi<number>(Joi.number());
export const count = fromJoi<number>(Joi.number().integer());
export const amount = fromJoi<number>(Joi.number(), { description: 'Rupees' });
export const instant = fromJoi<Date>(Joi.string(), { format: 'date-time', minLength: undefined });
export const anyObject: Shape<Record<string, Json>> = {
  joi: Joi.object().required(),
  json: () => ({ type: 'object' }),
};
export const person = named('Person', object({ userId: string, displayName: string, email: string }));
