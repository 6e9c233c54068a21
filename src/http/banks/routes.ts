import type { BankLayout } from '../../domain/banks/layout.ts';
import { sampleOf } from '../../domain/banks/rows.ts';
import { described, list, nullable, object } from '../../platform/shapes/shape.ts';
import { listLayouts, readLayout, saveLayout } from '../../services/banks/layouts.ts';
import { today, type Call } from '../../services/context.ts';
import { EDITABLE } from '../../services/editions.ts';
import { all, one } from '../routing/replies.ts';
import { route } from '../routing/route.ts';
import { sentBack } from '../routing/sent-back.ts';
import { instant, person, pickFields, string, view } from '../routing/views.ts';
import { layoutCode, layoutFields } from './schemas.ts';

const layoutView = view(
  'BankLayout',
  object({
    layoutCode: string,
    ...layoutFields,
    savedBy: described(nullable(person), 'Null for a layout that comes with Claimflow'),
    savedAt: nullable(instant),
    sample: described(
      object({ fileName: string, lines: list(string) }),
      'A file of invented payments. A workbook is shown with the separator between its cells',
    ),
  }),
  (layout: BankLayout, call: Call) => {
    const { fileName, rows } = sampleOf(layout, today(call));
    const headers = layout.hasHeader ? [layout.columns.map(({ header }) => header)] : [];
    return {
      layoutCode: layout.layoutCode,
      ...pickFields(layoutFields, layout),
      savedBy: layout.saved?.by ?? null,
      savedAt: layout.saved?.at ?? null,
      sample: { fileName, lines: [...headers, ...rows].map((row) => row.join(layout.separator)) },
    };
  },
  (layout: BankLayout) => EDITABLE.bankLayout.editionOf(layout),
);

const params = object({ layoutCode });

export const bankLayoutRoutes = [
  route({
    method: 'get',
    path: '/bank-layouts',
    summary: "List the layouts of banks' files",
    needs: 'payments.read',
    returns: all(layoutView),
    handle: (call) => listLayouts(call),
  }),
  route({
    method: 'get',
    path: '/bank-layouts/:layoutCode',
    summary: 'Read a layout, with a sample',
    needs: 'payments.read',
    params,
    returns: one(layoutView),
    handle: (call, { params }) => readLayout(call, params.layoutCode),
  }),
  route({
    method: 'put',
    path: '/bank-layouts/:layoutCode',
    summary: 'Save a layout, such as a changed copy of another. The audit log records it',
    needs: 'settings.write',
    ifMatch: 'the layout, or `"0"` if there was none',
    params,
    body: sentBack(layoutView.shape, layoutFields),
    returns: one(layoutView),
    handle: (call, { params, body }) => saveLayout(call, params.layoutCode, body),
  }),
];
