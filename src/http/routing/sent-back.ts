// A client reads a thing, changes a field and sends the whole of it back. The fields that it cannot set are no error then.
import Joi from 'joi';
import { invalid, refuse } from '../../domain/refusal.ts';
import { object, type ObjectOf, type Shape } from '../../platform/shapes/shape.ts';

const IGNORED: Shape<unknown> = {
  joi: Joi.any().strip(),
  json: () => ({ readOnly: true, description: 'It may be sent back as it was read, and is ignored' }),
};

/** Describes an object with these fields, which may also hold any other field of `shown`. Those are dropped. */
export function sentBack<F extends Record<string, Shape<unknown>>>(
  shown: Shape<unknown>,
  fields: F,
): Shape<ObjectOf<F>> {
  const readOnly = Object.keys(shown.joi.describe().keys as object).filter((name) => !(name in fields));
  return object<F>({ ...fields, ...Object.fromEntries(readOnly.map((name) => [name, IGNORED])) });
}

/** A body that names another thing than its path does was probably read from that other thing. */
export function assertSameCode<Field extends string>(
  field: Field,
  params: Record<Field, string>,
  body: Partial<Record<Field, string>>,
): void {
  if ((body[field] ?? params[field]) !== params[field]) refuse(invalid(field, 'cannot be changed'));
}
