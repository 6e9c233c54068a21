import type { VNode } from 'preact';
import type { ApiError } from '../api/client.ts';
import { counted, fieldName } from '../format.ts';
import { Table } from '../parts/layout.tsx';
import { Alert } from '../parts/notices.tsx';

export type ColumnUse = NonNullable<ApiError['columns']>;

/** A problem names a field, and its reader knows only the file's own header. */
const headerOf = (field: string, columns?: ColumnUse): string =>
  Object.entries(columns?.used ?? {}).find(([header, used]) => used === field || header === field)?.[0] ??
  fieldName(field);

/** The service words a problem to follow its field's name, as in "is empty". Here it stands alone. */
const withSubject = (message: string): string =>
  /^(is|has|must|did|says|names) /.test(message) ? `It ${message}` : message;

export const Problems = ({
  of,
  columns,
}: {
  of: { row: number | string; column: string; message: string }[];
  columns?: ColumnUse;
}): VNode => (
  <Table
    rows={of}
    columns={{
      Problem: ({ message }) => withSubject(message),
      Row: ({ row }) => (row === 0 ? '' : String(row)),
      Column: ({ column }) => (column === '*' ? '' : headerOf(column, columns)),
    }}
  />
);

export function Refusal({ error: { fields, message, columns } }: { error: ApiError }): VNode {
  const problems = fields.flatMap(({ path, message }) => {
    const [, row, column = '*'] = /^row (\d+)(?:\.(.*))?$/s.exec(path) ?? [];
    return row === undefined ? [] : { row, column, message };
  });
  const others = fields
    .filter(({ path }) => !path.startsWith('row '))
    .map((field) => withSubject(field.message));
  return (
    <>
      <Alert>
        The file cannot be loaded. {fields.length === 0 ? message : others.join(' ')}{' '}
        {problems.length > 0 && `Correct ${counted(problems.length, 'problem')}, and choose the file again.`}
      </Alert>
      {problems.length > 0 && <Problems of={problems} columns={columns} />}
    </>
  );
}
