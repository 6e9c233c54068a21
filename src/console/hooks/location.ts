import { useSyncExternalStore } from 'preact/compat';
import { useLayoutEffect } from 'preact/hooks';
import { newKey } from '../api/client.ts';
import type { ParametersOf, RouteName } from '../api/routes.ts';

// Pages live in the URL's fragment, so the server needs no route for them.

export interface Place {
  path: string;
  query: Record<string, string>;
}

function onHashChange(update: () => void): () => void {
  addEventListener('hashchange', update);
  return () => removeEventListener('hashchange', update);
}

export function usePlace(): Place {
  const [, path, query] =
    /^#?([^?]*)\??(.*)$/s.exec(useSyncExternalStore(onHashChange, () => location.hash)) ?? [];
  return { path: path || '/', query: Object.fromEntries(new URLSearchParams(query)) };
}

/** A page that lists a route keeps that route's filters in its own address, as text. */
export type FiltersOf<Name extends RouteName> = Partial<Record<keyof ParametersOf<Name>, string>>;

export const useFilters = <Name extends RouteName>(): FiltersOf<Name> => usePlace().query as FiltersOf<Name>;

export function go(target: string): void {
  location.hash = target;
}

/** The location hook for the router, which gives it the path without the query. */
export const useHashPath = (): [string, typeof go] => [usePlace().path, go];

/** Returns to where a page was scrolled when going back to it, and starts a new page at its top. */
export function useScrollMemory(): void {
  const place = usePlace();
  useLayoutEffect(() => {
    history.scrollRestoration = 'manual';
    const visit = typeof history.state === 'string' ? history.state : newKey();
    history.replaceState(visit, '');
    scrollTo(0, Number(sessionStorage.getItem(visit)));
    const note = (): unknown => history.state === visit && sessionStorage.setItem(visit, String(scrollY));
    addEventListener('scroll', note, { passive: true });
    return () => removeEventListener('scroll', note);
  }, [JSON.stringify(place)]);
}
