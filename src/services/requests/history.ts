import { scopeOf } from '../../domain/access/scope.ts';
import type { Revision } from '../../domain/forms/revisions.ts';
import { isStaff } from '../../domain/people/user.ts';
import type { Page, PageRequest } from '../../domain/queries.ts';
import type { TrailEntry } from '../../domain/requests/trail.ts';
import { listRevisions } from '../../store/requests/revisions.ts';
import { listRecentEntries, listTrail } from '../../store/requests/trail.ts';
import type { Call } from '../context.ts';
import { visibleRequest, type RequestRef } from './view.ts';

export const findRevisions = async (
  call: Call,
  ref: RequestRef,
  page: Partial<PageRequest>,
): Promise<Page<Revision>> => listRevisions(call.db, await visibleRequest(call, ref), page);

export const findTrail = async (call: Call, ref: RequestRef, page: PageRequest): Promise<Page<TrailEntry>> =>
  listTrail(call.db, (await visibleRequest(call, ref)).workflow.requestId, isStaff(call.actor), page);

export const findRecentEntries = ({ db, actor }: Call, page: PageRequest): Promise<Page<TrailEntry>> =>
  listRecentEntries(db, scopeOf(actor), isStaff(actor), page);
