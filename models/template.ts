import { collection, flag, instant, listOf, maybe, oneOf, part, person, text, whole } from './fields.ts';
import { TEMPLATE_TYPES } from './vocabulary.ts';
import { levelPlanFields } from './workflow-request.ts';

/** One document per version; none is ever changed, except to stop being the latest. */
export const templateSchema = collection('templates', {
  templateCode: text,
  version: whole,
  name: text,
  templateType: oneOf(TEMPLATE_TYPES),
  levels: listOf(part({ ...levelPlanFields, emails: listOf(text), initiatorManager: flag })),
  savedAt: instant,
  savedBy: maybe(person),
  isLatest: flag,
}).index({ templateCode: 1 }, { name: 'latest', unique: true, partialFilterExpression: { isLatest: true } });
