import type { VNode } from 'preact';
import { useWatch } from 'react-hook-form';
import { Rows } from '../forms/fields.tsx';
import { LevelFields, type LevelPlan } from '../forms/level-fields.tsx';
import type { Values } from '../forms/merge.ts';
import type { Having, Name } from '../forms/names.ts';
import { DealerField, PersonField } from '../forms/pickers.tsx';

type People = Having<'dealerCode' | 'departmentLeadEmail'>;

/** Asks who the dealer and the department lead are, if a level belongs to one of them and names nobody. */
export function PeopleOfLevels({ levels, field }: People & { levels: LevelPlan[] }): VNode {
  const needs = (persona: LevelPlan['stepPersona']): boolean =>
    levels.some(
      ({ stepPersona, email, emails, initiatorManager }) =>
        stepPersona === persona && !email && !emails?.length && !initiatorManager,
    );
  return (
    <div class="fields">
      {needs('DEALER') && <DealerField name={field('dealerCode')} label="Dealer" />}
      {needs('DEPARTMENT_LEAD') && (
        <PersonField name={field('departmentLeadEmail')} label="Department lead" />
      )}
    </div>
  );
}

/** The levels of a request that has no template. */
export const OwnLevels = ({ list, field }: People & { list: Name<LevelPlan[]> }): VNode => (
  <>
    <Rows list={list} noun="Level" isOrdered>
      {(row) => <LevelFields field={row} />}
    </Rows>
    <PeopleOfLevels levels={(useWatch<Values>({ name: list }) ?? []) as LevelPlan[]} field={field} />
  </>
);
