import { fileFromHelper } from '../../files/helper/ask-helper.ts';
import { daysQuery, formatOrPdfQuery } from '../../platform/shapes/query.ts';
import { object } from '../../platform/shapes/shape.ts';
import { readStatement } from '../../services/settlement/statement.ts';
import { dealerCodeParams } from '../people/schemas.ts';
import { exported, spreadsheetOrPdf } from '../routing/exports.ts';
import { one } from '../routing/replies.ts';
import { route } from '../routing/route.ts';
import { statementView } from './present-statement.ts';
import { statementSheet } from './statement-sheet.ts';

export const statementRoutes = [
  route({
    method: 'get',
    path: '/dealers/code/:dealerCode/statement',
    summary: "Read a dealer's allocations, claims, payments and what it is owed",
    needs: ['payments.read', 'business.read'],
    isHeavy: true,
    params: dealerCodeParams,
    query: object(daysQuery),
    returns: one(statementView),
    handle: (call, { params, query }) => readStatement(call, params.dealerCode, query),
  }),
  route({
    method: 'get',
    path: '/dealers/code/:dealerCode/statement/export',
    summary: 'Export the same statement',
    needs: ['payments.read', 'business.read'],
    isHeavy: true,
    params: dealerCodeParams,
    query: object({ ...daysQuery, ...formatOrPdfQuery }),
    returns: spreadsheetOrPdf,
    handle: async (call, { params, query }) => {
      const statement = await readStatement(call, params.dealerCode, query);
      const name = `statement-${params.dealerCode.replaceAll('/', '-')}`;
      if (query.format !== 'pdf') return exported(name, query.format, statementSheet(statement));
      return {
        fileName: `${name}.pdf`,
        contentType: 'application/pdf',
        content: await fileFromHelper('statementPdf', statement),
      };
    },
  }),
];
