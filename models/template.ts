import {
  collection,
  boolean,
  instant,
  listOf,
  nullable,
  oneOf,
  subdocument,
  person,
  text,
  integer,
} from './fields.ts';
import { TEMPLATE_TYPES } from './vocabulary.ts';
import { levelDefinitionFields } from './workflow-request.ts';

/** One document per version; none is ever changed, except to stop being the latest. */
export const templateSchema = collection('templates', {
  templateCode: text,
  version: integer,
  name: text,
  templateType: oneOf(TEMPLATE_TYPES),
  levels: listOf(subdocument({ ...levelDefinitionFields, emails: listOf(text), initiatorManager: boolean })),
  savedAt: instant,
  savedBy: nullable(person),
  isLatest: boolean,
}).index({ templateCode: 1 }, { name: 'latest', unique: true, partialFilterExpression: { isLatest: true } });
