import type { Template } from '../src/domain/workflows/template.ts';
import {
  boolean,
  collection,
  instant,
  integer,
  listOf,
  nullable,
  oneOf,
  person,
  subdocument,
  text,
  type WithId,
} from './fields.ts';
import { FIELD_TYPES, TEMPLATE_TYPES } from './vocabulary.ts';
import { levelDefinitionFields } from './workflow-request.ts';

export type TemplateDocument = WithId<Template & { isLatest: boolean }>;

/** Each version of a template is a document. Only its `isLatest` ever changes. */
export const templateSchema = collection<TemplateDocument>('templates', {
  templateCode: text,
  version: integer,
  name: text,
  templateType: oneOf(TEMPLATE_TYPES),
  levels: listOf(
    subdocument({
      ...levelDefinitionFields,
      emails: listOf(text),
      initiatorManager: boolean,
      onlyFor: nullable(subdocument({ regions: listOf(text), activityTypes: listOf(text) })),
    }),
  ),
  fields: nullable(
    listOf(
      subdocument({
        key: text,
        label: text,
        type: oneOf(FIELD_TYPES),
        required: boolean,
        choices: nullable(listOf(text)),
      }),
    ),
  ),
  savedAt: instant,
  savedBy: nullable(person),
  isLatest: boolean,
}).index({ templateCode: 1 }, { name: 'latest', unique: true, partialFilterExpression: { isLatest: true } });
