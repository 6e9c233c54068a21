import type { TemplateType } from '../../../models/vocabulary.ts';
import type { Page, PageRequest } from '../../domain/queries.ts';
import type { KnownField } from '../../domain/workflows/own-fields.ts';
import type { Template } from '../../domain/workflows/template.ts';
import { batchedLookup } from '../database/batching.ts';
import type { Db, Tx } from '../database/db.ts';
import { anyOf } from '../database/filters.ts';
import { pageOf } from '../database/paging.ts';

const idOf = (templateCode: string, version: number): string => `${templateCode}/${version}`;

export const latestTemplate = batchedLookup<Template>(
  (db, codes) => db.templates.find({ templateCode: anyOf(codes), isLatest: true }).lean(),
  ({ templateCode }) => templateCode,
);

export const findLatestTemplate = (db: Db, templateCode: string, session: Tx): Promise<Template | null> =>
  db.templates.findOne({ templateCode, isLatest: true }, null, { session }).lean();

export const templateVersion = (db: Db, templateCode: string, version: number): Promise<Template | null> =>
  db.templates.findById(idOf(templateCode, version)).lean();

export const templatesNaming = (db: Db, email: string, session: Tx): Promise<Template[]> =>
  db.templates
    .find({ isLatest: true, 'levels.emails': email }, null, { session, sort: { templateCode: 1 } })
    .lean();

export const listTemplates = (db: Db, page: PageRequest): Promise<Page<Template>> =>
  pageOf(
    db.driver.templates,
    { filters: [{ isLatest: true }], index: 'latest', rising: 'templateCode' },
    page,
  );

/**
 * Gives the fields of every version, because a request keeps those of its own. The oldest come first, so that an export
 * gets its new columns last.
 */
export async function fieldsOfAllVersions(
  db: Db,
  types?: TemplateType[],
  codes?: string[],
): Promise<KnownField[]> {
  const filter = {
    'fields.0': { $exists: true },
    ...(types && { templateType: anyOf(types) }),
    ...(codes && { templateCode: anyOf(codes) }),
  };
  const projection = { _id: 0, 'fields.key': 1, 'fields.type': 1 };
  const versions = await db.driver.templates
    .find(filter, { projection, sort: { savedAt: 1, version: 1 }, batchSize: 1_000 })
    .toArray();
  return versions.flatMap(({ fields = [] }) => fields);
}

/** If two calls save the same version, the second fails as a duplicate. */
export async function saveTemplate(db: Db, template: Template, session: Tx): Promise<void> {
  const { templateCode, version } = template;
  await db.templates.updateOne(
    { _id: idOf(templateCode, version - 1) },
    { $set: { isLatest: false } },
    { session },
  );
  await db.templates.insertOne(
    { ...template, _id: idOf(templateCode, version), isLatest: true },
    { session },
  );
}
