import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { ApiError, asApiError, download, withQuery } from '../api/client.ts';
import { refreshAll, usePages, type Loading, type Pages } from '../api/queries.ts';
import { announce } from './announcements.tsx';
import { Dialog, type Look } from './dialog.tsx';
import { Table, type Columns } from './layout.tsx';

/**
 * Shows the data once it has loaded. If a reload fails, as on a lost connection, the earlier data stays on screen.
 * It is replaced by the error only if the server has refused the call.
 */
export function Loaded<T>({
  from: { data, error, refetch },
  children,
}: {
  from: Loading<T>;
  children: (data: T) => ComponentChildren;
}): VNode {
  const isRefused = error instanceof ApiError && [400, 403, 404].includes(error.status);
  if (data !== undefined && !isRefused) return <>{children(data)}</>;
  return error ? (
    <p class="notice bad" role="alert">
      {error.message}{' '}
      <button type="button" onClick={() => void refetch()}>
        Try again
      </button>
    </p>
  ) : (
    <p class="empty" aria-busy="true">
      Loading…
    </p>
  );
}

export const Empty = ({ children }: { children: ComponentChildren }): VNode => (
  <p class="empty">{children}</p>
);

/**
 * A button for work that takes time and can fail. With `done`, success shows that message and reloads the page's
 * data.
 */
export function Act({
  work,
  look,
  done,
  children,
}: {
  work: () => Promise<unknown>;
  look?: Look;
  done?: string;
  children: ComponentChildren;
}): VNode {
  const [isBusy, setBusy] = useState(false);
  async function act(): Promise<void> {
    setBusy(true);
    try {
      await work();
      if (done) {
        announce(done);
        await refreshAll();
      }
    } catch (error) {
      announce(asApiError(error).message, 'warn');
    }
    setBusy(false);
  }
  return (
    <button type="button" class={look} aria-busy={isBusy} onClick={() => !isBusy && void act()}>
      {children}
    </button>
  );
}

export const Downloads = ({
  path,
  formats = ['csv', 'xlsx'],
  look,
}: {
  path: string;
  formats?: string[];
  look?: Look;
}): VNode => (
  <>
    {formats.map((format) => (
      <Act
        key={format}
        look={look}
        work={async () => {
          for (const warning of await download(withQuery(path, { format }))) announce(warning, 'warn');
        }}
      >
        <span class="unseen">Download </span>
        {format.includes('.') ? format : format.toUpperCase()}
      </Act>
    ))}
  </>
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
            <p class="more">
              <Act work={from.more}>Show more</Act>
            </p>
          )}
        </>
      )}
    </Loaded>
  );
}

/** A table of one of the API's lists. */
export function List<Row>({
  path,
  empty,
  ...table
}: {
  path: string;
  empty: string;
  columns: Columns<Row>;
  keyOf?: (row: Row) => string;
}): VNode {
  return (
    <Paged from={usePages<Row>(path)} empty={empty}>
      {(rows) => <Table rows={rows} {...table} />}
    </Paged>
  );
}

/** A button that opens the browser's file picker. */
export function FileButton({
  label,
  accept,
  isMany,
  look,
  onFiles,
}: {
  label: string;
  accept?: string;
  isMany?: boolean;
  look?: Look;
  onFiles: (files: File[]) => void;
}): VNode {
  function onChange({ currentTarget: input }: { currentTarget: HTMLInputElement }): void {
    const files = [...(input.files ?? [])];
    input.value = '';
    if (files.length > 0) onFiles(files);
  }
  return (
    <label class={`button ${look ?? ''}`}>
      {label}
      <input class="unseen" type="file" accept={accept} multiple={isMany} onChange={onChange} />
    </label>
  );
}

/** Shows a secret that the API will not show again. */
export const Secret = ({
  what,
  value,
  onClose,
}: {
  what: string;
  value: string;
  onClose: () => void;
}): VNode => (
  <Dialog title={`Your new ${what}`} onClose={onClose}>
    <p>Copy it now. It is not shown again.</p>
    <code>{value}</code>
    <p>
      <Act work={() => navigator.clipboard.writeText(value)} done="Copied">
        Copy
      </Act>
    </p>
  </Dialog>
);
