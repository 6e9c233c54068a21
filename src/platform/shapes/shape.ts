import Joi from 'joi';
import type { FieldError } from '../../domain/refusal.ts';

export type JsonSchema = Record<string, unknown>;

/** Collects the named schemas that an OpenAPI document refers to. */
export type Components = Record<string, JsonSchema>;

/** A Joi schema with the type of the value it yields, and with its JSON Schema. */
export interface Shape<T> {
  joi: Joi.Schema;
  json: (components: Components) => JsonSchema;
  /** This is never set. It exists so that the compiler knows the type. */
  yields?: T;
}

export type Infer<S> = S extends Shape<infer T> ? T : never;

type Fields = Record<string, Shape<unknown>>;
type OptionalKeys<F> = { [K in keyof F]: F[K] extends { isOptional: true } ? K : never }[keyof F];
type Flat<T> = { [K in keyof T]: T[K] };
export type ObjectOf<F> = Flat<
  { [K in Exclude<keyof F, OptionalKeys<F>>]: Infer<F[K]> } & { [K in OptionalKeys<F>]?: Infer<F[K]> }
>;

/** One shape for each property of `T`. With `satisfies`, a schema can neither miss nor add a field. */
export type ShapesOf<T> = { [K in keyof Required<T>]: Shape<T[K]> };

interface Emitter {
  jsonSchema: { input: (options: { target: string }) => JsonSchema };
}

/** `more` states what Joi leaves out of its JSON Schema, such as the rules of a custom check. */
export function fromJoi<T>(joi: Joi.Schema, more: JsonSchema = {}): Shape<T> {
  const json = (): JsonSchema => {
    const { $schema, ...emitted } = (joi['~standard'] as unknown as Emitter).jsonSchema.input({
      target: 'draft-2020-12',
    });
    return { ...emitted, ...more };
  };
  return { joi: joi.required(), json };
}

/** A check returns this instead of a value to refuse its input. */
export class InvalidValue {
  readonly message: string;

  constructor(message: string) {
    this.message = message;
  }
}

/** Checks a value further, or converts it. */
export function refined<T, U>(shape: Shape<T>, check: (value: T) => U | InvalidValue): Shape<U> {
  const joi = shape.joi.custom((value: T, helpers) => {
    const result = check(value);
    return result instanceof InvalidValue
      ? helpers.message({ custom: '{#fault}' }, { fault: result.message })
      : result;
  });
  return { joi, json: shape.json };
}

export const optional = <T>({ joi, json }: Shape<T>): Shape<T> & { isOptional: true } => ({
  joi: joi.optional(),
  json,
  isOptional: true,
});

/** Lets a field be left out only if the other field of its object is given. */
export const requiredWithout = <T>(otherField: string, shape: Shape<T>): Shape<T> & { isOptional: true } => ({
  ...optional(shape),
  joi: shape.joi.optional().when(otherField, { is: Joi.exist().not(null), otherwise: Joi.required() }),
});

export const withDefault = <T extends Joi.BasicType>(
  { joi, json }: Shape<T>,
  value: NoInfer<T>,
): Shape<T> => ({
  joi: joi.optional().default(value),
  json: (components) => ({ ...json(components), default: value }),
});

export const nullable = <T>({ joi, json }: Shape<T>): Shape<T | null> => ({
  joi: joi.allow(null),
  json: (components) => ({ anyOf: [json(components), { type: 'null' }] }),
});

/** Lets the value be left out or be null. */
export const maybe = <T>(shape: Shape<T>): Shape<T | null> & { isOptional: true } =>
  optional(nullable(shape));

export const described = <S extends Shape<unknown>>(shape: S, description: string): S => ({
  ...shape,
  json: (components: Components) => ({ ...shape.json(components), description }),
});

export const named = <S extends Shape<unknown>>(name: string, shape: S): S => ({
  ...shape,
  json: (components: Components) => {
    components[name] ??= shape.json(components);
    return { $ref: `#/components/schemas/${name}` };
  },
});

const mapFields = <U>(fields: Fields, map: (shape: Shape<unknown>) => U): Record<string, U> =>
  Object.fromEntries(Object.entries(fields).map(([name, shape]) => [name, map(shape)]));

/** Describes an object. Unknown keys are refused. */
export function object<F extends Fields>(fields: F): Shape<ObjectOf<F>> {
  return {
    joi: Joi.object(mapFields(fields, ({ joi }) => joi)).required(),
    json: (components) => ({
      type: 'object',
      properties: mapFields(fields, ({ json }) => json(components)),
      required: Object.keys(fields).filter((name) => fields[name]?.joi.$_getFlag('presence') === 'required'),
      additionalProperties: false,
    }),
  };
}

interface Bounds {
  min?: number;
  max?: number;
  /** True if the items must differ, or the name of the field in which they must differ. */
  unique?: true | string;
}

export function list<T>(item: Shape<T>, { min = 0, max, unique }: Bounds = {}): Shape<T[]> {
  let joi = Joi.array().items(item.joi.optional()).min(min).required();
  if (max !== undefined) joi = joi.max(max);
  if (unique) joi = joi.unique(unique === true ? undefined : unique);
  return {
    joi,
    json: (components) => ({
      type: 'array',
      items: item.json(components),
      minItems: min,
      maxItems: max,
      uniqueItems: unique && true,
    }),
  };
}

export const oneOf = <const V extends string>(values: readonly V[]): Shape<V> =>
  fromJoi(Joi.string().valid(...values));

export const either = <A, B>(one: Shape<A>, other: Shape<B>): Shape<A | B> => ({
  joi: Joi.alternatives(one.joi.optional(), other.joi.optional()).required(),
  json: (components) => ({ anyOf: [one.json(components), other.json(components)] }),
});

export type Checked<T> = { value: T; errors: null } | { value: null; errors: FieldError[] };

const OPTIONS: Joi.ValidationOptions = { abortEarly: false, convert: false, errors: { label: false } };
const FROM_TEXT = { ...OPTIONS, convert: true };

/**
 * Replaces those of Joi's messages that a person filling in a form can meet. Joi's own option for this would compile
 * them again on every call.
 */
const PLAIN_MESSAGES: Partial<Record<string, (limit: string) => string>> = {
  'string.empty': () => 'must not be blank',
  'number.integer': () => 'must be a whole number',
  'number.min': (limit) => `must be at least ${limit}`,
  'number.max': (limit) => `must be at most ${limit}`,
  'number.greater': (limit) => `must be more than ${limit}`,
  'number.unsafe': () => 'has too many digits',
  'array.min': (limit) => (limit === '1' ? 'must not be empty' : `must have at least ${limit} entries`),
  'array.max': (limit) => `must have at most ${limit} entries`,
  'array.unique': () => 'repeats an earlier entry',
};

/** More choices than these are not listed in a message. The OpenAPI document has them all. */
const LISTED_CHOICES = 12;

function plainMessageOf({ type, context, message }: Joi.ValidationErrorItem): string {
  const { valids, value, limit } = (context ?? {}) as Record<string, unknown>;
  if (Array.isArray(valids) && valids.length > LISTED_CHOICES && typeof value === 'string')
    return `“${value.slice(0, 60).toWellFormed()}” is not one of the choices`;
  return PLAIN_MESSAGES[type]?.(Number(limit).toLocaleString('en')) ?? message;
}

/** Names every bad field. Only a query's values, which are all text, are converted to numbers and booleans. */
export function validate<T>(
  { joi }: Shape<T>,
  input: unknown,
  source: 'body' | 'query' | 'line' = 'body',
): Checked<T> {
  const result = joi.validate(input, source === 'query' ? FROM_TEXT : OPTIONS);
  if (!result.error) return { value: result.value as T, errors: null };
  return {
    value: null,
    errors: result.error.details.map((detail) => ({
      path: detail.path.join('.').slice(0, 200).toWellFormed() || source,
      message: plainMessageOf(detail),
    })),
  };
}
