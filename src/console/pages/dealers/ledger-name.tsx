import type { VNode } from 'preact';
import { useApi } from '../../api/queries.ts';
import { route } from '../../api/routes.ts';
import { CommandButton } from '../../forms/command-form.tsx';
import { Field } from '../../forms/fields.tsx';
import { Permitted } from '../../parts/permitted.tsx';
import { Loaded } from '../../parts/states.tsx';

export const LedgerName = ({ dealerCode }: { dealerCode: string }): VNode => (
  <Loaded from={useApi(route('GET /dealers/code/:dealerCode/ledger-name', { dealerCode }))}>
    {({ data: { code, name, ledgerName }, etag }) => (
      <div class="buttons">
        <span>In the books: {ledgerName}</span>
        <Permitted to="settings.write">
          <CommandButton
            opener="Rename the ledger"
            look="quiet"
            to={route('PUT /dealers/code/:dealerCode/ledger-name', { dealerCode })}
            etag={etag}
            editing={{ code, name }}
            done="The ledger is renamed"
          >
            {(field) => (
              <>
                <p>
                  The ledger keeps its name when the dealer gets another name or code. If you rename it here,
                  rename it in your books too: every export will use the new name, also for earlier days.
                </p>
                <div class="fields">
                  <Field name={field('code')} label="Code in the ledger's name" />
                  <Field name={field('name')} label="Name in the ledger's name" />
                </div>
              </>
            )}
          </CommandButton>
        </Permitted>
      </div>
    )}
  </Loaded>
);
