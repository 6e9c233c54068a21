// What the pages that open a claim or another request share.
import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { useFormContext } from 'react-hook-form';
import type { BodyOf } from '../api/routes.ts';
import type { Programme, Template } from '../api/types.ts';
import { Field, useTyped, type Options } from '../forms/fields.tsx';
import type { Values } from '../forms/merge.ts';
import { namesIn } from '../forms/names.ts';
import { go } from '../hooks/location.ts';
import { describeShare, describeTerms } from '../programme-rules.ts';

export const claimField = namesIn<BodyOf<'POST /dealer-claims'>>();

export const openMade = ({ data }: { data: { requestId: string } }): void =>
  go(`/requests/${data.requestId}`);

export const templateOptions = (type: Template['templateType'], templates: Template[]): Options =>
  templates
    .filter(({ templateType }) => templateType === type)
    .map(({ templateCode, name }) => [templateCode, name]);

/** Lets the activity be chosen among those of the chosen programme, and says what it pays. */
export function ActivityField({ programme }: { programme: Programme }): VNode {
  const { setValue } = useFormContext<Values>();
  const name = claimField('activityType');
  const typed = useTyped(name);
  const activity =
    programme.activities.find(({ activityType }) => activityType === typed) ?? programme.activities[0];
  useEffect(() => {
    if (activity?.activityType !== typed) setValue<string>(name, activity?.activityType);
  }, [activity?.activityType, typed]);
  return (
    <Field
      name={name}
      label="Activity"
      options={programme.activities.map(({ activityType }) => [activityType, activityType])}
      hint={activity && `You get ${describeShare(activity)} ${describeTerms(programme)}`}
    />
  );
}

export const ActivityDateField = (): VNode => (
  <Field
    name={claimField('activityDate')}
    label="Date of the activity"
    kind="date"
    hint="Optional. The time to report spending runs from it"
  />
);
