import { CSV_TYPE } from '../../files/output/write-table.ts';
import { daysQuery } from '../../platform/shapes/query.ts';
import { object, oneOf, withDefault } from '../../platform/shapes/shape.ts';
import { readJournal } from '../../services/journal/journal.ts';
import { download } from '../routing/replies.ts';
import { route } from '../routing/route.ts';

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
      const journal = await readJournal(call, query);
      const { journalCsv, journalForTally } = await import('../../files/journal/journal-files.ts');
      return query.format === 'csv'
        ? { fileName: 'journal.csv', contentType: CSV_TYPE, content: journalCsv(journal) }
        : { fileName: 'journal.xml', contentType: 'application/xml', content: journalForTally(journal) };
    },
  }),
];
