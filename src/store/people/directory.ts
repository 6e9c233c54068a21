// No index can find text in the middle of a name, and MongoDB takes 85 ms to try 50,000 of them. So each
// process keeps the searchable text in memory, and checks with every search that no user has changed since.
import { isListedAsDealer, type User } from '../../domain/people/user.ts';
import type { Page, PageRequest } from '../../domain/queries.ts';
import { foldCase } from '../../domain/text.ts';
import { keyedMutex } from '../../platform/keyed-mutex.ts';
import { perDb, type Db } from '../db.ts';
import { cursorAt, cutPage, positionIn } from '../paging.ts';
import { readSetting } from '../settings.ts';
import { usersWith } from './users.ts';

interface Entry {
  userId: string;
  isDealer: boolean;
  /** Code, name, e-mail and city, in plain letters. */
  text: string;
  /** In the directory's order. */
  place: string;
}

/** "cafe" finds Café. */
const plain = (text: string | null): string =>
  foldCase(text ?? '')
    .normalize('NFD')
    .replace(/[\u0300-\u036f]/g, '');

const FIELDS = {
  dealerCode: 1,
  displayName: 1,
  email: 1,
  city: 1,
  isActive: 1,
  designation: 1,
  department: 1,
};

const copyOf = perDb(() => ({
  edition: null as string | null | undefined,
  entries: [] as Entry[],
  withLock: keyedMutex(),
}));

async function currentEntries(db: Db): Promise<Entry[]> {
  const copy = copyOf(db);
  const edition = await readSetting(db, 'usersEdition');
  return copy.withLock('reading', async () => {
    if (copy.edition === edition) return copy.entries;
    const entries: Entry[] = [];
    for await (const user of db.users.find({}, { projection: FIELDS, batchSize: 5_000 })) {
      const text = [user.dealerCode, user.displayName, user.email, user.city].map(plain).join('\n');
      entries.push({ userId: user._id, isDealer: isListedAsDealer(user), text, place: text + user._id });
    }
    Object.assign(copy, {
      edition,
      entries: entries.sort((one, other) => (one.place < other.place ? -1 : 1)),
    });
    return entries;
  });
}

/** Staff by name, then dealers by code. */
export async function listUsers(
  db: Db,
  { dealersOnly, search = '' }: { dealersOnly: boolean; search?: string },
  { limit, cursor, total }: PageRequest,
): Promise<Page<User>> {
  const wanted = plain(search);
  const last = cursor === undefined ? '' : positionIn('users', cursor).key;
  const matches = (await currentEntries(db)).filter(
    ({ isDealer, text }) => (isDealer || !dealersOnly) && text.includes(wanted),
  );
  const page = cutPage(
    matches.filter(({ place }) => place > last),
    limit,
    ({ place }) => cursorAt('users', place),
    total ? matches.length : undefined,
  );
  const users = await usersWith(
    db,
    'userId',
    page.items.map(({ userId }) => userId),
  );
  return {
    ...page,
    items: page.items.flatMap(({ userId }) => users.filter((user) => user.userId === userId)),
  };
}
