// The commands on one budget.
import type { VNode } from 'preact';
import { route } from '../../api/routes.ts';
import type { Budget } from '../../api/types.ts';
import { day, rupees, today } from '../../format.ts';
import { CommandButton } from '../../forms/command-form.tsx';
import { Field, ReasonField } from '../../forms/fields.tsx';
import type { Having } from '../../forms/names.ts';
import { KnownField } from '../../forms/pickers.tsx';
import { useMe } from '../../hooks/me.ts';
import { Allocating } from './allocations.tsx';
import { CarryForward } from './carry-forward.tsx';
import { SiblingField } from './sibling-field.tsx';

const ScopeFields = ({ field }: Having<'region' | 'from' | 'to' | 'expiresOn'>): VNode => (
  <>
    <KnownField
      name={field('region')}
      label="Region"
      hint={useMe().regions.length > 0 ? 'One of yours, unless a budget above it has one' : 'Empty for all'}
      among="regions"
      isClearable
    />
    <Field name={field('from')} label="From" kind="date" isClearable />
    <Field name={field('to')} label="To" kind="date" isClearable />
    <Field name={field('expiresOn')} label="Expires after" kind="date" isClearable />
  </>
);

const expiryCautions = ({ expiresOn }: { expiresOn?: string | null }): string[] =>
  expiresOn && expiresOn < today()
    ? [
        `${day(expiresOn)} is in the past. This closes the budget and all below it for good, and what is left of them is taken away.`,
      ]
    : [];

export const NewBudget = ({ parentCode }: { parentCode?: string }): VNode => (
  <CommandButton
    opener={parentCode ? 'Add a budget below it' : 'New budget'}
    look={parentCode ? undefined : 'primary'}
    label="Create the budget"
    draft={`new budget ${parentCode ?? ''}`}
    to={route('POST /budgets')}
    etag={null}
    fixed={{ parentCode }}
    cautionsOf={expiryCautions}
    done="The budget is created"
  >
    {(field) => (
      <div class="fields">
        <Field name={field('budgetCode')} label="Code" />
        <Field name={field('name')} label="Name" />
        <Field name={field('amount')} label="Amount (₹)" kind="amount" />
        <ScopeFields field={field} />
      </div>
    )}
  </CommandButton>
);

export function BudgetActions({ budget }: { budget: Budget }): VNode {
  const { budgetCode, dealerCode, amount, available, etag, hasParentOutOfReach } = budget;
  return (
    <div class="toolbar">
      {!hasParentOutOfReach && (
        <CommandButton
          opener="Change the amount"
          to={route('POST /budgets/:budgetCode/adjust', { budgetCode })}
          etag={etag}
          editing={{ amount }}
          done="The amount is changed"
        >
          {(field) => (
            <>
              <Field
                name={field('amount')}
                label="New amount (₹)"
                kind="amount"
                hint={`It is now ${rupees(amount)}`}
              />
              <ReasonField field={field} />
            </>
          )}
        </CommandButton>
      )}
      <CommandButton
        opener="Move money"
        to={route('POST /budgets/:budgetCode/transfer', { budgetCode })}
        etag={etag}
        done="The money is moved"
      >
        {(field) => (
          <>
            <SiblingField name={field('toCode')} budget={budget} />
            <Field
              name={field('amount')}
              label="Amount (₹)"
              kind="amount"
              hint={`${rupees(available)} is free`}
            />
            <ReasonField field={field} />
          </>
        )}
      </CommandButton>
      {!dealerCode && <Allocating budgetCode={budgetCode} />}
      {!dealerCode && <NewBudget parentCode={budgetCode} />}
      <CommandButton
        opener="Edit"
        title={`Edit ${budget.name}`}
        label="Save"
        to={route('PATCH /budgets/:budgetCode', { budgetCode })}
        etag={etag}
        editing={budget}
        cautionsOf={expiryCautions}
        done="The budget is saved"
      >
        {(field) => (
          <div class="fields">
            <Field name={field('name')} label="Name" />
            <ScopeFields field={field} />
          </div>
        )}
      </CommandButton>
      {!hasParentOutOfReach && budget.allocated > 0 && <CarryForward budget={budget} />}
      {!hasParentOutOfReach && (
        <CommandButton
          opener="Close the budget"
          isDanger
          to={route('POST /budgets/:budgetCode/close', { budgetCode })}
          etag={etag}
          done="The budget is closed"
        >
          {(field) => (
            <>
              <p>
                This closes all budgets below it too, and cannot be undone. The{' '}
                {rupees(budget.tree.available)} that is left can then no longer be claimed here.
                {budget.allocated > 0 && ' To let dealers keep a share, carry it forward instead.'}
              </p>
              <ReasonField field={field} />
            </>
          )}
        </CommandButton>
      )}
    </div>
  );
}
