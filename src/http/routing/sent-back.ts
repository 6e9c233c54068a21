// A client reads a thing, changes a field and sends the whole of it back. The fields that it cannot set are no error then.
import Joi from 'joi';
import { invalid, refuse } from '../../domain/refusal.ts';
import { object, type ObjectOf, type Shape } from '../../platform/shapes/shape.ts';

const IGNORED: Shape<unknown> = {
  joi: Joi.any().strip(),
  json: () => ({ readOnly: true, description: 'It may be sent back as it was read, and is ignored' }),
};

/**
 * Describes an object with these fields, which may also hold any other field of `shown`. Those are dropped.
 * With `idField` they are taken only beside that id. Someone who types a total of their own is then told that it is not theirs to set.
 */
export function sentBack<F extends Record<string, Shape<unknown>>>(
  shown: Shape<unknown>,
  fields: F,
  idField?: string,
): Shape<ObjectOf<F>> {
  const readOnly = Object.keys(shown.joi.describe().keys as object).filter((name) => !(name in fields));
  const besideId =
    idField === undefined
      ? IGNORED
      : { ...IGNORED, joi: IGNORED.joi.when(idField, { is: Joi.exist(), otherwise: Joi.forbidden() }) };
  // The id itself stays, because the checks of the others look for it.
  const shapeOf = (name: string): Shape<unknown> =>
    name === idField ? { ...IGNORED, joi: Joi.any() } : besideId;
  return object<F>({ ...fields, ...Object.fromEntries(readOnly.map((name) => [name, shapeOf(name)])) });
}

/** A body that names another thing than its path does was probably read from that other thing. */
export function assertSameCode<Field extends string>(
  field: Field,
  params: Record<Field, string>,
  body: Partial<Record<Field, string>>,
): void {
  if ((body[field] ?? params[field]) !== params[field]) refuse(invalid(field, 'cannot be changed'));
}
