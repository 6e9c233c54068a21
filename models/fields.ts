// The building blocks of the schemas. Each carries the TypeScript type of its value, so a schema that
// lacks a field of its document type, has one too many or gives one the wrong type does not compile.
import type { Binary } from 'mongodb';
import { Schema, type SchemaOptions } from 'mongoose';
import type { Person } from '../src/domain/people/user.ts';

/** A Mongoose field definition for values of exactly the type `T`. It is required unless `nullable`. */
export interface Field<T> {
  type: unknown;
  required?: boolean;
  enum?: readonly string[];
  min?: number;
  validate?: (value: unknown) => boolean;
  default?: undefined;
  /** Never set. It exists so that the compiler can compare types. */
  valueType?: (value: T) => T;
}

/** One definition for each property of `T`. Mongoose treats an absent value like null. */
export type Fields<T> = {
  [K in keyof Required<T>]: Field<undefined extends T[K] ? Exclude<T[K], undefined> | null : T[K]>;
};

export type WithId<T> = T & { _id: string };

export const text: Field<string> = { type: String, required: true };
export const instant: Field<Date> = { type: Date, required: true };
export const boolean: Field<boolean> = { type: Boolean, required: true };
export const decimal: Field<number> = { type: Number, required: true };
export const integer: Field<number> = {
  ...decimal,
  validate: (value) => value === null || Number.isSafeInteger(value),
};
export const paise: Field<number> = { ...integer, min: 0 };

export const binary: Field<Binary> = { type: Buffer, required: true };

export const oneOf = <const V extends string>(values: readonly V[]): Field<V> => ({
  type: String,
  required: true,
  enum: values,
});

/** For a value that Mongoose does not look into. */
export const unchecked = <T>(): Field<T> => ({ type: Schema.Types.Mixed });

export const nullable = <T>({ valueType, ...field }: Field<T>): Field<T | null> => ({
  ...field,
  required: false,
});

export const listOf = <T>(field: Field<T>): Field<T[]> => ({ type: [field], default: undefined });

const OPTIONS = { strict: 'throw', strictQuery: 'throw', versionKey: false, minimize: false } as const;

const schemaOf = (fields: object, options: SchemaOptions): Schema =>
  new Schema(fields, { ...OPTIONS, ...options });

export const subdocument = <T>(fields: NoInfer<Fields<T>>): Field<T> => ({
  type: schemaOf(fields, { _id: false }),
  required: true,
});

export interface CollectionSchema<T> extends Schema {
  /** Never set. It exists so that the store can tell the type of the documents. */
  documentType?: T;
}

/** Mongoose builds no index by itself here. The store builds them all before anything is served. */
export const collection = <T extends { _id: string }>(
  name: string,
  fields: Fields<Omit<T, '_id'>>,
): CollectionSchema<T> =>
  schemaOf(
    { _id: text, ...fields },
    {
      collection: name,
      autoIndex: false,
      autoCreate: false,
      bufferCommands: false,
    },
  );

export const person = subdocument<Person>({ userId: text, displayName: text, email: text });

/** Who did something, and when. */
export const signatureFields = { by: person, at: instant };

/** A unique index that leaves out documents without the field. */
export const uniqueWhereSet = (
  field: string,
): { name: string; unique: true; partialFilterExpression: object } => ({
  name: field,
  unique: true,
  partialFilterExpression: { [field]: { $gt: '' } },
});
