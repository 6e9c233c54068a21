import type { VNode } from 'preact';
import { useApi } from '../../api/queries.ts';
import { route } from '../../api/routes.ts';
import type { Run } from '../../api/types.ts';
import { Download } from '../../parts/buttons.tsx';
import { Opener } from '../../parts/dialog.tsx';

const MODES = [
  ['neft', 'NEFT'],
  ['rtgs', 'RTGS'],
  ['internal', 'Within the bank'],
] as const;

/** A bank that asks for service levels may also want a file for each of them. */
function FilesByMode({ runId }: { runId: string }): VNode | null {
  const settings = useApi(route('GET /accounts')).data?.data.bank?.pain001;
  return MODES.some(([mode]) => settings?.[`${mode}ServiceLevel`]) ? (
    <Opener label="pain.001 by mode">
      <p>Send the bank either these files or the whole one, and never both.</p>
      {MODES.map(([mode, name]) => (
        <p key={mode}>
          <Download of={route('GET /payment-runs/:runId/bank-file', { runId, format: 'pain.001', mode })}>
            {name}
          </Download>
        </p>
      ))}
    </Opener>
  ) : null;
}

export const BankFiles = ({ run: { runId, bankLayout } }: { run: Run }): VNode => (
  <>
    {bankLayout && (
      <Download of={route('GET /payment-runs/:runId/bank-file', { runId, format: bankLayout.layoutCode })}>
        Bank file ({bankLayout.name})
      </Download>
    )}
    <Download of={route('GET /payment-runs/:runId/bank-file', { runId, format: 'csv' })}>
      Bank file (CSV)
    </Download>
    <Download of={route('GET /payment-runs/:runId/bank-file', { runId, format: 'pain.001' })}>
      Bank file (pain.001 XML)
    </Download>
    <FilesByMode runId={runId} />
  </>
);
