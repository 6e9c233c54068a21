// The tables with which a load of people, and its undoing, say whom they concern.
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { DataOf } from '../../api/routes.ts';
import { counted, fieldName, words } from '../../format.ts';
import { Named, Table, type Columns } from '../../parts/layout.tsx';

type ShownChange = DataOf<'POST /imports/staff'>['changes'][number];
type Who = Pick<ShownChange, 'name' | 'email' | 'dealerCode'>;

const FIRST_ROWS = 10;
const FURTHER_ROWS = 200;

interface Props<Row> {
  /** Heads the column of names. */
  heading: string;
  rows: Row[];
  /** It is more than the number of rows if the answer was cut short. */
  total: number;
  columns?: Columns<Row>;
}

export function PeopleTable<Row extends Who>({ heading, rows, total, columns }: Props<Row>): VNode | null {
  const [limit, setLimit] = useState(FIRST_ROWS);
  const shown = rows.slice(0, limit);
  return rows.length === 0 ? null : (
    <>
      <Table<Row>
        rows={shown}
        columns={{
          [heading]: ({ name, dealerCode }) => <Named name={name} note={dealerCode} />,
          'E-mail': ({ email }) => email,
          ...columns,
        }}
      />
      {total > shown.length && (
        <p>
          Not listed here: {counted(total - shown.length, 'more row')}.{' '}
          {rows.length > limit && (
            <button type="button" class="quiet" onClick={() => setLimit(limit + FURTHER_ROWS)}>
              Show more
            </button>
          )}
        </p>
      )}
    </>
  );
}

function Change({ isNew, changes }: ShownChange): VNode {
  function shown(field: string, value: string | null): string {
    if (value === null) return 'none';
    if (field === 'isActive') return value === 'true' ? 'yes' : 'no';
    return ['role', 'kind'].includes(field) ? words(value) : value;
  }
  return (
    <>
      {isNew && 'New'}
      {changes.map(({ field, before, after }) => (
        <small key={field}>
          {fieldName(field)}: {!isNew && `${shown(field, before)} → `}
          {shown(field, after)}
        </small>
      ))}
    </>
  );
}

export const Changes = (props: Pick<Props<ShownChange>, 'rows' | 'total'>): VNode => (
  <PeopleTable {...props} heading="Who changes" columns={{ Change: (row) => <Change {...row} /> }} />
);
