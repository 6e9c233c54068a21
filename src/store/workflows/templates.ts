import type { Page, PageRequest } from '../../domain/queries.ts';
import type { Template } from '../../domain/workflows/template.ts';
import { anyOf, batchedLookup } from '../batching.ts';
import { insert, type Db, type Tx } from '../db.ts';
import { pageOf } from '../paging.ts';

const idOf = (templateCode: string, version: number): string => `${templateCode}/${version}`;

export const latestTemplate = batchedLookup<Template>(
  (db, codes) => db.templates.find({ templateCode: anyOf(codes), isLatest: true }).toArray(),
  ({ templateCode }) => templateCode,
);

export const templateVersion = (db: Db, templateCode: string, version: number): Promise<Template | null> =>
  db.templates.findOne({ _id: idOf(templateCode, version) });

export const listTemplates = (db: Db, page: PageRequest): Promise<Page<Template>> =>
  pageOf(db.templates, { filters: [{ isLatest: true }], index: 'latest', rising: 'templateCode' }, page);

/** Of two saves of one version, the second fails as a duplicate. */
export async function saveTemplate(db: Db, template: Template, session: Tx): Promise<void> {
  const { templateCode, version } = template;
  await db.templates.updateOne(
    { _id: idOf(templateCode, version - 1) },
    { $set: { isLatest: false } },
    { session },
  );
  await insert(db, 'templates', { ...template, _id: idOf(templateCode, version), isLatest: true }, session);
}
