// What the lists of claims and of their lines share: views and filters.
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { listEntry } from '../api/comma-lists.ts';
import { withQuery } from '../api/routes.ts';
import { capitalised } from '../format.ts';
import { Field, useTyped } from '../forms/fields.tsx';
import { ANY, DATE_BASES, DayFields, KnownFilter, STATUSES } from '../forms/filters.tsx';
import { fieldError, Form, type Submission } from '../forms/form.tsx';
import { namesIn, type Having } from '../forms/names.ts';
import { DealerField } from '../forms/pickers.tsx';
import { usePlace } from '../hooks/location.ts';
import { useMe } from '../hooks/me.ts';
import { useStored } from '../hooks/stored.ts';
import { claimsPage } from '../links.ts';
import { announce } from '../parts/announcements.tsx';
import { Opener } from '../parts/dialog.tsx';
import { Tabs } from '../parts/layout.tsx';

type View = [to: string, label: string];

const USUAL_VIEWS: View[] = [
  [claimsPage({}), 'All'],
  [claimsPage({ status: ['PENDING'] }), 'In progress'],
  [claimsPage({ overspent: true }), 'Overspent'],
  [claimsPage({ breached: true }), 'Overdue'],
  [claimsPage({ settlementState: ['AWAITING_INVOICE'] }), 'To invoice'],
  [claimsPage({ settlementState: ['AWAITING_CREDIT_NOTE'] }), 'To be paid'],
  ['/cost-items', 'Single lines'],
];

const viewName = namesIn<{ name?: string }>()('name');

/** A saved view is an address with a name. It is kept in this browser. The usual views keep what is searched for. */
export function Views(): VNode {
  const { path, query } = usePlace();
  const stored = useStored<View[]>('views', 'claims');
  const [saved, setSaved] = useState(() => stored.get() ?? []);
  const { q, ...filters } = query;
  const current = withQuery(path, { ...filters, q });
  const others = saved.filter(([to]) => to !== current);
  function keep(views: View[], done: string): void {
    if (!stored.set(views)) return;
    setSaved(views);
    announce(done);
  }
  function save({ body: { name } }: Submission<{ name?: string }>): Promise<undefined> {
    if (!name) return Promise.reject(fieldError(viewName, 'Give it a name'));
    keep([...others, [current, name]], 'The view is saved');
    return Promise.resolve(undefined);
  }
  const usual = USUAL_VIEWS.map(([to, label]): View => [withQuery(to, { q }), label]);
  return (
    <div class="heading">
      <Tabs label="Views" of={[...usual, ...saved]} current={current} />
      {others.length < saved.length ? (
        <button class="quiet" onClick={() => keep(others, 'The view is removed')}>
          Remove this view
        </button>
      ) : (
        !USUAL_VIEWS.some(([to]) => to === current) && (
          <Opener look="quiet" label="Save this view">
            <Form label="Save" isHarmless submit={save}>
              <Field name={viewName} label="Name" />
            </Form>
          </Opener>
        )
      )}
    </div>
  );
}

type Shared =
  | 'region'
  | 'state'
  | 'dealerCode'
  | 'activityType'
  | 'programmeCode'
  | 'underBudget'
  | 'status'
  | 'from'
  | 'to'
  | 'dateBasis'
  | 'category';

export const SharedFilters = ({ field }: Having<Shared>): VNode => (
  <>
    {useMe().isStaff && (
      <>
        <KnownFilter name={field('region')} label="Region" among="regions" />
        <KnownFilter name={field('state')} label="State" among="states" />
        <DealerField name={field('dealerCode')} label="Dealer" spell={listEntry} />
      </>
    )}
    <KnownFilter name={field('activityType')} label="Activity" among="activityTypes" isOpenEnded />
    <Field name={field('programmeCode')} label="Programme code" />
    <Field name={field('underBudget')} label="Budget code" />
    <Field name={field('status')} label="Status" options={[ANY, ...STATUSES]} />
    <Field name={field('dateBasis')} label="By the day it was" options={DATE_BASES} />
    <DayFields field={field} what={capitalised(useTyped(field('dateBasis')) || 'opened')} />
    <KnownFilter name={field('category')} label="Category" among="categories" isOpenEnded />
  </>
);

export const SEARCH = 'Search by dealer, title or number';
