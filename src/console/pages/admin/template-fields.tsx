// The part of the template editor that defines own fields.
import type { VNode } from 'preact';
import type { BodyOf } from '../../api/routes.ts';
import type { FieldDefinition } from '../../api/types.ts';
import { joined } from '../../format.ts';
import { Field, Rows, useTyped } from '../../forms/fields.tsx';
import type { Name, Namer } from '../../forms/names.ts';
import { Named, Table } from '../../parts/layout.tsx';

type FieldPlan = NonNullable<BodyOf<'POST /templates'>['fields']>[number];

const TYPE_NAMES: Record<FieldDefinition['type'], string> = {
  TEXT: 'Text',
  NUMBER: 'A number',
  DATE: 'A date',
  CHOICE: 'One of some choices',
  BOOLEAN: 'Yes or no',
};

/** A choice may hold a comma, so each has a line of its own. */
export const typedDefinitionOf = ({ choices, ...definition }: FieldDefinition): object => ({
  ...definition,
  choices: choices?.join('\n'),
});

const DefinitionFields = ({ field }: { field: Namer<FieldPlan> }): VNode => (
  <>
    <Field name={field('label')} label="Label" hint="What people see, such as Cost centre" />
    <Field name={field('key')} label="Key" hint="For filters and exports, such as costCentre" />
    <Field name={field('type')} label="It holds" options={Object.entries(TYPE_NAMES)} />
    {useTyped(field('type')) === 'CHOICE' && (
      <Field
        name={field('choices')}
        label="Choices"
        kind="long"
        hint="One on each line"
        sentAs={(typed) => typed.split(/\s*\n\s*/)}
      />
    )}
    <Field name={field('required')} label="It must be filled in" kind="check" />
  </>
);

export const DefinitionRows = ({ list }: { list: Name<FieldPlan[]> }): VNode => (
  <Rows list={list} noun="Field" blank={{ type: 'TEXT' }} isOrdered>
    {(row) => <DefinitionFields field={row} />}
  </Rows>
);

export const Definitions = ({ fields }: { fields: FieldDefinition[] }): VNode => (
  <Table
    rows={fields}
    columns={{
      Field: ({ label, key }) => <Named name={label} note={key} />,
      Holds: ({ type, choices, required }) =>
        joined(choices?.join(' / ') ?? TYPE_NAMES[type], required && 'required'),
    }}
  />
);
