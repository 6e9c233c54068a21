import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { asApiError } from '../api/client.ts';
import type { Loading, Pages } from '../hooks/loading.ts';

export function Loaded<T>({
  from,
  children,
}: {
  from: Loading<T>;
  children: (value: T) => ComponentChildren;
}): VNode {
  if (from.error)
    return (
      <p class="notice bad" role="alert">
        {from.error.message} <button onClick={from.reload}>Try again</button>
      </p>
    );
  return from.value === undefined ? (
    <p class="empty" role="status">
      Loading…
    </p>
  ) : (
    <>{children(from.value)}</>
  );
}

export const Empty = ({ children }: { children: ComponentChildren }): VNode => (
  <p class="empty">{children}</p>
);

/** A button whose work takes time and can fail. */
export function Act({
  work,
  isQuiet,
  children,
}: {
  work: () => Promise<unknown>;
  isQuiet?: boolean;
  children: ComponentChildren;
}): VNode {
  const [{ isBusy, failure }, setState] = useState({ isBusy: false, failure: '' });
  function act(): void {
    if (isBusy) return;
    setState({ isBusy: true, failure: '' });
    work().then(
      () => setState({ isBusy: false, failure: '' }),
      (error: unknown) => setState({ isBusy: false, failure: asApiError(error).message }),
    );
  }
  return (
    <>
      <button type="button" class={isQuiet ? 'quiet' : ''} aria-busy={isBusy} onClick={act}>
        {children}
      </button>
      {failure && (
        <small class="fault" role="alert">
          {failure}
        </small>
      )}
    </>
  );
}

export function Paged<T>({
  from,
  empty,
  children,
}: {
  from: Pages<T>;
  empty: string;
  children: (items: T[]) => ComponentChildren;
}): VNode {
  return (
    <Loaded from={from}>
      {({ data, page }) => (
        <>
          {data.length === 0 ? <Empty>{empty}</Empty> : children(data)}
          {page?.nextCursor && (
            <p class="more">
              <Act work={from.more}>Show more</Act>
            </p>
          )}
        </>
      )}
    </Loaded>
  );
}
