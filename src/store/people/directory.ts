// No index can find text in the middle of a name, and MongoDB takes 85 ms to try 50,000 of them. So each
// process keeps the searchable text in memory, and checks with every search that no user has changed since.
import { isInReach, type Reach } from '../../domain/access/reach.ts';
import {
  isDealer,
  isListedAsDealer,
  isMember,
  isStaff,
  type Membership,
  type User,
} from '../../domain/people/user.ts';
import type { Page, PageRequest } from '../../domain/queries.ts';
import { searchPatternOf, spellingsOf } from '../../domain/text.ts';
import { takingTurns } from '../../platform/turns.ts';
import { perDb, type Db } from '../database/db.ts';
import { pageOfList } from '../database/paging.ts';
import { readUsersStamp } from '../installation/settings.ts';
import { findUsersBy } from './users.ts';

interface Entry {
  userId: string;
  isDealer: boolean;
  isClosedDealer: boolean;
  /** A dealer's region, or those of a member's dealers. It is null for staff, whom all regions know. */
  regions: (string | null)[] | null;
  /** The code, name, e-mail address and city, one to a line, each in all its spellings. */
  text: string;
  /** The key by which the directory is sorted. */
  sortKey: string;
}

const searchable = (text: string | null): string => spellingsOf(text ?? '').join('\t');

const FIELDS = {
  kind: 1,
  region: 1,
  memberships: 1,
  dealerCode: 1,
  displayName: 1,
  email: 1,
  city: 1,
  isActive: 1,
  designation: 1,
  department: 1,
};

const copyOf = perDb(() => ({
  stamp: '',
  entries: [] as Entry[],
  inTurn: takingTurns(),
}));

async function currentEntries(db: Db): Promise<Entry[]> {
  const copy = copyOf(db);
  // A copy that was read across a failover may be too old, so each election discards it.
  const stamp = `${db.primary.election()} ${await readUsersStamp(db)}`;
  return copy.inTurn('loading', async () => {
    if (copy.stamp === stamp) return copy.entries;
    const entries: Entry[] = [];
    const regionsById = new Map<string, string | null>();
    const members = new Map<Entry, Membership[]>();
    for await (const user of db.driver.users.find({}, { projection: FIELDS, batchSize: 5_000 })) {
      const text = [user.dealerCode, user.displayName, user.email, user.city].map(searchable).join('\n');
      const entry = {
        regions: isStaff(user) ? null : [user.region],
        userId: user._id,
        isDealer: isListedAsDealer(user),
        isClosedDealer: isDealer(user) && !user.isActive,
        text,
        sortKey: text + user._id,
      };
      entries.push(entry);
      regionsById.set(user._id, user.region);
      if (isMember(user)) members.set(entry, user.memberships);
    }
    for (const [entry, memberships] of members)
      entry.regions = memberships.map(({ dealerId }) => regionsById.get(dealerId) ?? null);
    Object.assign(copy, {
      stamp,
      entries: entries.sort((one, other) => (one.sortKey < other.sortKey ? -1 : 1)),
    });
    return entries;
  });
}

/** Gives the users with this text in their dealer code or their name, active or not. */
export async function userIdsCalled(db: Db, search: string): Promise<string[]> {
  const wanted = new RegExp(searchPatternOf(search));
  return (await currentEntries(db))
    .filter(({ text }) => wanted.test(text) && text.split('\n', 2).some((part) => wanted.test(part)))
    .map(({ userId }) => userId);
}

const isReached = (reach: Reach, { regions }: Entry): boolean =>
  reach === 'ALL' || regions === null || regions.some((region) => isInReach(reach, region));

/** Gives the dealers of these regions, and their members. */
export const dealerAndMemberIdsIn = async (db: Db, reach: Reach): Promise<string[]> =>
  (await currentEntries(db))
    .filter((entry) => entry.regions !== null && isReached(reach, entry))
    .map(({ userId }) => userId);

export interface DirectoryFilter {
  dealersOnly: boolean;
  /** With false, the dealers that are listed are the deactivated ones. */
  isActive?: boolean;
  search?: string;
  /** Spelt as they are stored. */
  regions?: string[];
}

/** Lists staff by name, and then dealers by code. */
export async function listUsers(
  db: Db,
  { dealersOnly, isActive = true, search = '', regions }: DirectoryFilter,
  reach: Reach,
  request: PageRequest,
): Promise<Page<User>> {
  const wanted = new RegExp(searchPatternOf(search));
  const matches = (await currentEntries(db)).filter(
    (entry) =>
      (!dealersOnly || (isActive ? entry.isDealer : entry.isClosedDealer)) &&
      isReached(reach, entry) &&
      (!regions || entry.regions?.some((region) => region !== null && regions.includes(region))) &&
      wanted.test(entry.text),
  );
  const page = pageOfList('users', matches, ({ sortKey }) => sortKey, request);
  const users = await findUsersBy(
    db,
    'userId',
    page.items.map(({ userId }) => userId),
  );
  return {
    ...page,
    items: page.items.flatMap(({ userId }) => users.filter((user) => user.userId === userId)),
  };
}
