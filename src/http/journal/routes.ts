import { LIMITS } from '../../domain/limits.ts';
import { CSV_TYPE } from '../../files/output/write-table.ts';
import { text } from '../../platform/shapes/fields.ts';
import { daysQuery } from '../../platform/shapes/query.ts';
import { described, object, oneOf, withDefault } from '../../platform/shapes/shape.ts';
import { EDITABLE } from '../../services/editions.ts';
import { readLedgerName, renameLedger, type LedgerView } from '../../services/journal/dealer-ledgers.ts';
import { readJournal, readMasters } from '../../services/journal/journal.ts';
import { unfinishedCloseWarnings } from '../../services/periods/periods.ts';
import { dealerCodeParams } from '../people/schemas.ts';
import { download, one, oneWithWarnings } from '../routing/replies.ts';
import { route } from '../routing/route.ts';
import { sentBack } from '../routing/sent-back.ts';
import { string, view } from '../routing/views.ts';

const ledgerView = view(
  'LedgerName',
  object({
    code: described(string, 'What {code} stands for in account names'),
    name: described(string, 'What {name} stands for'),
    ledgerName: described(string, 'The account on which the dealer is owed'),
  }),
  ({ code, name, ledgerName }: LedgerView) => ({ code, name, ledgerName }),
  EDITABLE.ledger.editionOf,
);

export const journalRoutes = [
  route({
    method: 'get',
    path: '/journal',
    summary: 'Export the double-entry journal, as CSV or as XML for Tally',
    needs: 'journal.read',
    isHeavy: true,
    query: object({ ...daysQuery, format: withDefault(oneOf(['csv', 'tally']), 'csv') }),
    returns: download('text/csv', 'application/xml'),
    handle: async (call, { query }) => {
      const warnings = await unfinishedCloseWarnings(call, query);
      const journal = await readJournal(call, query);
      const { journalCsv } = await import('../../files/journal/journal-csv.ts');
      const { journalForTally } = await import('../../files/journal/tally-vouchers.ts');
      return query.format === 'csv'
        ? { fileName: 'journal.csv', contentType: CSV_TYPE, content: journalCsv(journal), warnings }
        : {
            fileName: 'journal.xml',
            contentType: 'application/xml',
            content: journalForTally(journal),
            warnings,
          };
    },
  }),
  route({
    method: 'get',
    path: '/journal/masters',
    summary: 'Export the ledgers and cost centres that the journal names, as XML for Tally',
    needs: 'journal.read',
    isHeavy: true,
    query: object({ ...daysQuery, format: withDefault(oneOf(['tally']), 'tally') }),
    returns: download('application/xml'),
    handle: async (call, { query }) => {
      const { mastersForTally } = await import('../../files/journal/tally-masters.ts');
      const content = mastersForTally(await readMasters(call, query));
      return { fileName: 'masters.xml', contentType: 'application/xml', content };
    },
  }),
  route({
    method: 'get',
    path: '/dealers/code/:dealerCode/ledger-name',
    summary: 'Read what a dealer is called in the books',
    needs: 'journal.read',
    params: dealerCodeParams,
    returns: one(ledgerView),
    handle: (call, { params }) => readLedgerName(call, params.dealerCode),
  }),
  route({
    method: 'put',
    path: '/dealers/code/:dealerCode/ledger-name',
    summary: "Rename a dealer's ledger, in every later export",
    needs: 'settings.write',
    ifMatch: "the ledger's name",
    params: dealerCodeParams,
    body: sentBack(ledgerView.shape, { code: text(LIMITS.nameLength), name: text(LIMITS.nameLength) }),
    returns: oneWithWarnings(ledgerView),
    handle: (call, { params, body }) => renameLedger(call, params.dealerCode, body),
  }),
];
