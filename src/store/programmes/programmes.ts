import type { Day } from '../../domain/calendar/days.ts';
import type { AllocationRule } from '../../domain/programmes/allocation-rule.ts';
import type { Programme } from '../../domain/programmes/programme.ts';
import type { Page, PageRequest } from '../../domain/queries.ts';
import { batchedLookup } from '../database/batching.ts';
import { VALIDATED, type Db, type Tx } from '../database/db.ts';
import { anyOf } from '../database/filters.ts';
import { pageOf } from '../database/paging.ts';

export const findProgramme = (db: Db, programmeCode: string, session?: Tx): Promise<Programme | null> =>
  db.programmes.findById(programmeCode, null, { session }).lean();

/** Gives a programme that draws on this budget, if any does. */
export const programmeOnBudget = batchedLookup<Pick<Programme, 'programmeCode' | 'budgetCode'>>(
  (db, codes) => db.programmes.find({ budgetCode: anyOf(codes) }, { programmeCode: 1, budgetCode: 1 }).lean(),
  ({ budgetCode }) => budgetCode,
);

export const findAllocationRules = (db: Db, budgetCodes: string[], session?: Tx): Promise<AllocationRule[]> =>
  db.programmes
    .find(
      { budgetCode: anyOf(budgetCodes) },
      { programmeCode: 1, budgetCode: 1, allocationRequired: 1 },
      { session, sort: { _id: 1 } },
    )
    .lean();

export const countProgrammes = (db: Db, session: Tx): Promise<number> =>
  db.programmes.countDocuments({}, { session });

export const listProgrammes = (db: Db, page: PageRequest): Promise<Page<Programme>> =>
  pageOf(db.driver.programmes, { filters: [], index: '_id_', rising: '_id' }, page);

export const allProgrammes = (db: Db): Promise<Programme[]> =>
  db.programmes.find({}, null, { sort: { _id: 1 } }).lean();

export const findProgrammesRunningOn = (db: Db, day: Day): Promise<Programme[]> =>
  db.programmes.find({ from: { $lte: day }, to: { $gte: day } }, null, { sort: { _id: 1 } }).lean();

export const programmesNaming = (db: Db, email: string, session: Tx): Promise<Programme[]> =>
  db.programmes
    .find({ $or: [{ 'teams.ownerEmail': email }, { 'teams.departmentLeadEmail': email }] }, null, {
      session,
      sort: { _id: 1 },
    })
    .lean();

/** Version 1 is a new programme. A later one replaces the stored programme. */
export async function saveProgramme(db: Db, programme: Programme, session: Tx): Promise<void> {
  const document = { ...programme, _id: programme.programmeCode };
  if (programme.version === 1) await db.programmes.insertOne(document, { session });
  else await db.programmes.replaceOne({ _id: document._id }, document, { session, ...VALIDATED });
}

/** Gives the programmes whose dealers earn from one of these budgets. */
export const earningProgrammesOn = (db: Db, budgetCodes: string[], session: Tx): Promise<Programme[]> =>
  db.driver.programmes
    .find({ budgetCode: { $in: budgetCodes }, tiers: { $ne: [] } }, { session, sort: { _id: 1 } })
    .toArray();

export const earningProgrammes = (db: Db, session: Tx): Promise<Programme[]> =>
  db.driver.programmes.find({ tiers: { $ne: [] } }, { session, sort: { _id: 1 } }).toArray();
