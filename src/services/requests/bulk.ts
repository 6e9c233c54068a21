import { chunksOf } from '../../domain/lists.ts';
import type { Refusal } from '../../domain/refusal.ts';
import { refusalOf } from '../refusal.ts';
import type { RequestView } from './view.ts';

export type ItemResult<Item> = Item &
  ({ view: RequestView; refusal: null } | { view: null; refusal: Refusal });

/** A bulk command works on this many of its items at a time. More would make other people's commands wait. */
const ITEMS_AT_ONCE = 10;

/** Runs each item as a command of its own, so the refusal of one undoes no other. */
export async function runEach<Item extends object>(
  items: Item[],
  command: (item: Item) => Promise<RequestView>,
): Promise<ItemResult<Item>[]> {
  async function resultOf(item: Item): Promise<ItemResult<Item>> {
    try {
      return { ...item, view: await command(item), refusal: null };
    } catch (error) {
      const refusal = refusalOf(error);
      // An outage must not become an item's result, or every retry under the idempotency key would get it too.
      if (!refusal || refusal.kind === 'UNAVAILABLE') throw error;
      return { ...item, view: null, refusal };
    }
  }
  const results: ItemResult<Item>[] = [];
  for (const chunk of chunksOf(items, ITEMS_AT_ONCE))
    results.push(...(await Promise.all(chunk.map(resultOf))));
  return results;
}
