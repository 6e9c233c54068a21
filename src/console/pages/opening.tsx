// What the pages that open a claim or a request share.
import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { useFormContext } from 'react-hook-form';
import type { Answer } from '../api/client.ts';
import type { Programme } from '../api/types.ts';
import { Field, useTyped } from '../forms/fields.tsx';
import type { Values } from '../forms/form.tsx';
import { go } from '../hooks/location.ts';
import { describeShare, describeTerms } from '../rules.ts';

export const openMade = ({ data }: Answer<{ requestId: string }>): void => go(`/requests/${data.requestId}`);

/** Lets the activity be chosen among those of the chosen programme, and says what it pays. */
export function ActivityField({ programme }: { programme: Programme }): VNode {
  const { setValue } = useFormContext<Values>();
  const typed = useTyped('activityType');
  const activity =
    programme.activities.find(({ activityType }) => activityType === typed) ?? programme.activities[0];
  useEffect(() => setValue('activityType', activity?.activityType), [activity?.activityType, typed]);
  return (
    <Field
      name="activityType"
      label="Activity"
      options={programme.activities.map(({ activityType }) => [activityType, activityType])}
      hint={activity && `You get ${describeShare(activity)} ${describeTerms(programme)}`}
    />
  );
}
