import type { VNode } from 'preact';
import { route, type AnswerOf } from '../../api/routes.ts';
import type { User } from '../../api/types.ts';
import { counted } from '../../format.ts';
import { CommandButton } from '../../forms/command-form.tsx';
import { ReasonField } from '../../forms/fields.tsx';
import { PersonField } from '../../forms/pickers.tsx';
import { announce } from '../../parts/announcements.tsx';

/** A handover moves at most this many requests in one go. */
const HANDED_OVER_AT_ONCE = 500;

/** Counts what was handed over. It is empty if nothing was. */
const movedIn = ({ data, meta }: AnswerOf<'POST /handovers'>): string =>
  Object.entries({ request: data, template: meta.templates, programme: meta.programmes })
    .map(([noun, results]) => ({ noun, count: results.filter(({ problem }) => !problem).length }))
    .flatMap(({ noun, count }) => (count > 0 ? counted(count, noun) : []))
    .join(', ');

function listLeftOut(answer: AnswerOf<'POST /handovers'>): void {
  const { data, meta } = answer;
  const leftOut = [
    ...data.map(({ requestNumber, problem }) => ({ name: requestNumber, problem })),
    ...meta.templates.map(({ templateCode, problem }) => ({ name: `The template ${templateCode}`, problem })),
    ...meta.programmes.map(({ programmeCode, problem }) => ({
      name: `The programme ${programmeCode}`,
      problem,
    })),
  ].flatMap(({ name, problem }) =>
    problem ? `${name}: ${problem.errors?.map(({ message }) => message).join('; ') ?? problem.detail}` : [],
  );
  if (!movedIn(answer)) announce('No request, template or programme was handed over.', 'warn', leftOut);
  else if (leftOut.length > 0) announce(`${leftOut.length} could not be handed over:`, 'warn', leftOut);
  if (data.length === HANDED_OVER_AT_ONCE)
    announce('There may be more requests. Hand over again to move them.', 'warn');
}

export const Handover = ({ user: { email, displayName } }: { user: User }): VNode => (
  <CommandButton
    opener="Hand over"
    title={`Hand over the work of ${displayName}`}
    look="quiet"
    to={route('POST /handovers')}
    etag={null}
    fixed={{ fromEmail: email }}
    done={(answer) => movedIn(answer) && `Handed over ${movedIn(answer)}`}
    onDone={listLeftOut}
  >
    {(field) => (
      <>
        <p>Their requests, templates and programmes go to someone else, as do those who report to them.</p>
        <PersonField name={field('toEmail')} label="Successor" />
        <ReasonField field={field} />
        <small>The reason goes into each request's history, where a claim's dealer reads it too.</small>
      </>
    )}
  </CommandButton>
);
