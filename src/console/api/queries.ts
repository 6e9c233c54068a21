import { keepPreviousData, QueryClient, useInfiniteQuery, useQuery } from '@tanstack/preact-query';
import { asApiError, call } from './client.ts';
import {
  narrowed,
  type Address,
  type AnswerOf,
  type ListName,
  type RouteName,
  type RowOf,
} from './routes.ts';

/** A page shows what it last read at once, and reads it again meanwhile. */
export const queries = new QueryClient({
  defaultOptions: {
    queries: {
      // A busy service asks to be tried again. Any other failure is shown at once.
      retry: (failures, error) => failures < 3 && asApiError(error).code === 'OVERLOADED',
      networkMode: 'always',
      refetchOnReconnect: true,
      gcTime: 30 * 60_000,
    },
  },
});

/** Any command can change any list, so all that is on screen is read again. */
export const refreshAll = (): Promise<void> => queries.invalidateQueries();

/** Reads the answers of one route again, whatever their parameters. */
export const refresh = (name: RouteName): Promise<void> => queries.invalidateQueries({ queryKey: [name] });

/** What is being read. Show it with `Loaded`, so that a failure never looks like an empty answer. */
export interface Loading<T> {
  data: T | undefined;
  error: Error | null;
  dataUpdatedAt: number;
  refetch: () => unknown;
}

interface Options<Answer> {
  isOff?: boolean;
  /** While this gives a number, the route is read again after that time. */
  pollMs?: (answer: Answer) => number | false;
  /** Keeps the earlier answer while that for another address is read. */
  keepsEarlier?: boolean;
  /** Marks an answer that no command changes. It is read again only for `pollMs`, or after a failure. */
  isFixed?: boolean;
}

export const FIXED = { staleTime: 'static' } as const;

export const useApi = <Name extends RouteName & `GET ${string}`>(
  address: Address<Name>,
  { isOff, pollMs, keepsEarlier, isFixed }: Options<AnswerOf<Name>> = {},
): Loading<AnswerOf<Name>> =>
  useQuery<AnswerOf<Name>>({
    queryKey: [address.name, address.url],
    queryFn: () => call(address),
    enabled: !isOff,
    refetchInterval: ({ state: { data } }) => (data && pollMs ? pollMs(data) : false),
    ...(keepsEarlier && { placeholderData: keepPreviousData }),
    ...(isFixed && FIXED),
  });

interface Page<Row> {
  data: Row[];
  page: { nextCursor: string | null; total?: number };
}

const readPage = async <Name extends ListName>(
  address: Address<Name>,
  query: object,
): Promise<Page<RowOf<Name>>> => (await call(narrowed(address, query))) as unknown as Page<RowOf<Name>>;

export interface Pages<Row> extends Loading<{ rows: Row[]; total?: number }> {
  more: (() => Promise<unknown>) | null;
}

export function usePages<Name extends ListName>(address: Address<Name>): Pages<RowOf<Name>> {
  const { data, error, dataUpdatedAt, refetch, hasNextPage, fetchNextPage } = useInfiniteQuery({
    queryKey: [address.name, address.url, 'pages'],
    queryFn: ({ pageParam }) => readPage(address, { cursor: pageParam }),
    initialPageParam: '',
    getNextPageParam: ({ page }) => page.nextCursor,
  });
  return {
    data: data && { rows: data.pages.flatMap((page) => page.data), total: data.pages[0]?.page.total },
    error,
    dataUpdatedAt,
    refetch,
    more: hasNextPage ? () => fetchNextPage({ throwOnError: true }) : null,
  };
}

async function readAll<Name extends ListName>(address: Address<Name>): Promise<RowOf<Name>[]> {
  const rows: RowOf<Name>[] = [];
  for (let cursor: string | null = ''; cursor !== null;) {
    const { data, page }: Page<RowOf<Name>> = await readPage(address, { limit: 200, cursor });
    rows.push(...data);
    cursor = page.nextCursor;
  }
  return rows;
}

/** Reads every page of a list that is short by its nature. With `isOff`, it is empty. */
export const useAll = <Name extends ListName>(
  address: Address<Name>,
  { isOff = false } = {},
): Loading<RowOf<Name>[]> =>
  useQuery({
    queryKey: [address.name, address.url, isOff ? 'none' : 'all'],
    queryFn: () => (isOff ? [] : readAll(address)),
  });

/** Makes one of several, which has loaded once they all have. */
export function together<All extends unknown[]>(
  ...parts: { [K in keyof All]: Loading<All[K]> }
): Loading<All> {
  return {
    data: parts.every(({ data }) => data !== undefined) ? (parts.map(({ data }) => data) as All) : undefined,
    error: parts.find(({ error }) => error)?.error ?? null,
    dataUpdatedAt: Math.min(...parts.map(({ dataUpdatedAt }) => dataUpdatedAt)),
    refetch: () => parts.map(({ refetch }) => refetch()),
  };
}
