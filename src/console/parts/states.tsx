// Every page shows what it reads through `Loaded`, in one of four states: loading, fresh, stale or failed.
import type { ComponentChildren, VNode } from 'preact';
import { asApiError } from '../api/client.ts';
import { usePages, type Loading, type Pages } from '../api/queries.ts';
import type { Address, ListName, RowOf } from '../api/routes.ts';
import { describeFields, time } from '../format.ts';
import { usePlace } from '../hooks/location.ts';
import { Act } from './buttons.tsx';
import { Table, type Columns } from './layout.tsx';

/** An address can hold a filter that the service refuses, and trying that again would not help. */
function WithoutFilters(): VNode | null {
  const { path, query } = usePlace();
  return Object.keys(query).length > 0 ? <a href={`#${path}`}>Remove the filters</a> : null;
}

/**
 * If reading again fails, as on a lost connection, the earlier data stays on screen and says how old it is. It is
 * replaced by the error only if the service has refused the call.
 */
export function Loaded<T>({
  from: { data, error, dataUpdatedAt, refetch },
  isQuiet,
  children,
}: {
  from: Loading<T>;
  /** Shows nothing while it loads. It is for a part that is often empty. */
  isQuiet?: boolean;
  children: (data: T) => ComponentChildren;
}): VNode {
  const failure = error && asApiError(error);
  const retry = (
    <button type="button" class="quiet" onClick={() => void refetch()}>
      Try again
    </button>
  );
  if (data !== undefined && !failure?.isRefusal)
    return (
      <>
        {failure && (
          <span class="notice warn stale" role="status">
            This is as it was on {time(new Date(dataUpdatedAt).toISOString())}, and could not be read again.{' '}
            {retry}
          </span>
        )}
        {children(data)}
      </>
    );
  return failure ? (
    <span class="notice bad" role="alert">
      {failure.fields.length > 0 ? describeFields(failure.fields) : failure.message}{' '}
      {failure.status === 404 && 'It may have been removed, or your access to it may have ended. '}
      {failure.status === 400 ? <WithoutFilters /> : retry}
    </span>
  ) : (
    <span class={isQuiet ? 'unseen' : 'empty'} aria-busy="true">
      Loading…
    </span>
  );
}

export const Empty = ({ children }: { children: ComponentChildren }): VNode => (
  <p class="empty">{children}</p>
);

export function Paged<T>({
  from,
  empty,
  children,
}: {
  from: Pages<T>;
  empty: string;
  children: (rows: T[]) => ComponentChildren;
}): VNode {
  return (
    <Loaded from={from}>
      {({ rows }) => (
        <>
          {rows.length === 0 ? <Empty>{empty}</Empty> : children(rows)}
          {from.more && (
            <div class="more">
              <Act work={from.more}>Show more</Act>
            </div>
          )}
        </>
      )}
    </Loaded>
  );
}

/** A table of one of the API's lists. `keyOf` keeps an open dialog or a failure with its row when the rows move. */
export function List<Name extends ListName>({
  of,
  empty,
  ...table
}: {
  of: Address<Name>;
  empty: string;
  columns: Columns<RowOf<Name>>;
  keyOf: (row: RowOf<Name>) => string | number;
}): VNode {
  return (
    <Paged from={usePages(of)} empty={empty}>
      {(rows) => <Table rows={rows} {...table} />}
    </Paged>
  );
}
