import type { VNode } from 'preact';
import { route, type BodyOf } from '../../api/routes.ts';
import { FileLoader } from '../../files/file-loader.tsx';
import { counted, today } from '../../format.ts';
import { CommandButton } from '../../forms/command-form.tsx';
import { Field } from '../../forms/fields.tsx';
import { DealerField } from '../../forms/pickers.tsx';
import { Opener } from '../../parts/dialog.tsx';
import { Figures } from '../../parts/layout.tsx';
import { Warnings } from '../../parts/notices.tsx';
import { DealerChanges } from './parts.tsx';

const RECORDING = {
  opener: 'Load a sales register',
  hint: "It needs one row for each invoice or credit note, with the dealer's code or name, the number, the date and the amount without GST.",
  does: 'records',
  done: 'Recorded',
  label: undefined,
  nothing: 'All that this file holds is on record already, so there is nothing to load.',
};

const VOIDING = {
  opener: 'Void from a file',
  hint: 'Choose the file that was loaded by mistake, or an export of the purchases to void.',
  does: 'voids',
  done: 'Voided',
  label: 'Void these purchases',
  nothing: 'Nothing that this file holds is on record, so there is nothing to void.',
};

export function RegisterButton({ programmeCode, voids }: { programmeCode: string; voids?: true }): VNode {
  const { opener, hint, does, done, label, nothing } = voids ? VOIDING : RECORDING;
  return (
    <Opener label={opener} look={voids ? undefined : 'primary'}>
      <FileLoader
        to={route('POST /programmes/:programmeCode/purchases/import', { programmeCode, void: voids })}
        hint={hint}
        label={label}
        hasDates
        columnsOf={({ meta }) => meta.columns}
        mayLoad={({ meta }) => meta.changed > 0}
        onLoaded={({ meta }) => `${done} ${counted(meta.changed, 'row')}`}
      >
        {({ data, meta }) =>
          meta.changed === 0 ? (
            <>
              <p>{nothing}</p>
              <Warnings of={meta.warnings} />
            </>
          ) : (
            <>
              <p>
                Nothing is saved yet. This {does} {counted(meta.changed, 'row')} of{' '}
                {counted(data.dealers, 'dealer')}.{' '}
                {meta.unchanged > 0 && `${counted(meta.unchanged, 'row')} would change nothing.`}
              </p>
              <Figures
                of={{
                  Bought: data.bought,
                  Returned: data.returned,
                  Earned: data.earned,
                  Granted: data.granted,
                }}
              />
              <Warnings of={meta.warnings} />
              <DealerChanges changes={meta.changes} dealers={data.dealers} />
            </>
          )
        }
      </FileLoader>
    </Opener>
  );
}

type Recording = 'POST /programmes/:programmeCode/purchases';

export const AddPurchase = ({ programmeCode }: { programmeCode: string }): VNode => (
  <CommandButton<Recording, BodyOf<Recording>['purchases'][number] & { isReturn: boolean }>
    opener="Add a purchase"
    label="Record it"
    done={({ meta }) => (meta.changed > 0 ? 'It is recorded' : 'It was on record already')}
    draft={`purchase ${programmeCode}`}
    to={route('POST /programmes/:programmeCode/purchases', { programmeCode })}
    etag={null}
    initial={{ date: today() }}
    sentIn="purchases"
    bodyOf={({ isReturn, amount, ...purchase }) => ({
      purchases: [{ ...purchase, amount: isReturn ? -amount : amount }],
    })}
  >
    {(field) => (
      <div class="fields">
        <DealerField name={field('dealerCode')} label="Dealer" />
        <Field name={field('reference')} label="Invoice or credit note number" />
        <Field name={field('date')} label="Date" kind="date" />
        <Field name={field('amount')} label="Amount without GST (₹)" kind="amount" />
        <Field name={field('isReturn')} label="It is a purchase return" kind="check" />
      </div>
    )}
  </CommandButton>
);
