import type { Page, PageRequest } from '../domain/queries.ts';

/** Gives every match, page by page. The first page is read at once, so bad input fails before anything is sent. */
export async function everyPage<T>(
  find: (page: PageRequest) => Promise<Page<T>>,
): Promise<AsyncIterable<T[]>> {
  // Unpacking a page keeps the process busy, so pages are small.
  const limit = 100;
  let page = await find({ limit });
  return (async function* () {
    yield page.items;
    while (page.nextCursor !== null) {
      page = await find({ limit, cursor: page.nextCursor });
      yield page.items;
    }
  })();
}
