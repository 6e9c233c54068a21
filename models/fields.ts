import { Schema, type SchemaDefinition, type SchemaDefinitionProperty } from 'mongoose';

// The vocabulary of the schemas. A field is required unless it is wrapped in `maybe`.

type Field = SchemaDefinitionProperty;

export const text = { type: String, required: true };
export const instant = { type: Date, required: true };
export const boolean = { type: Boolean, required: true };
export const decimal = { type: Number, required: true };
export const integer = {
  ...decimal,
  validate: (value: unknown): boolean => value === null || Number.isSafeInteger(value),
};
export const paise = { ...integer, min: 0 };
export const anyValue = { type: Schema.Types.Mixed };

export const oneOf = (values: readonly string[]): object => ({ ...text, enum: values });

export const nullable = (field: object): Field => ({ ...field, required: false });

export const listOf = (field: object): Field => ({ type: [field], default: undefined }) as Field;

const OPTIONS = { strict: 'throw', strictQuery: 'throw', versionKey: false, minimize: false } as const;

export const subdocument = (fields: SchemaDefinition): object => ({
  type: new Schema(fields, { ...OPTIONS, _id: false }),
  required: true,
});

/** Indexes are built, and awaited, by the store before anything is served. */
export const collection = (name: string, fields: SchemaDefinition): Schema =>
  new Schema(
    { _id: text, ...fields },
    {
      ...OPTIONS,
      collection: name,
      autoIndex: false,
      autoCreate: false,
      bufferCommands: false,
    },
  );

export const person = subdocument({ userId: text, displayName: text, email: text });

/** A unique index that leaves out documents without the field. */
export const uniqueWhereSet = (
  field: string,
): { name: string; unique: true; partialFilterExpression: object } => ({
  name: field,
  unique: true,
  partialFilterExpression: { [field]: { $gt: '' } },
});
