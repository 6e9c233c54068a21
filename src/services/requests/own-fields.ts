import type { TemplateType } from '../../../models/vocabulary.ts';
import { LIMITS } from '../../domain/limits.ts';
import { unique } from '../../domain/lists.ts';
import { isStaff } from '../../domain/people/user.ts';
import { invalid, refuse } from '../../domain/refusal.ts';
import {
  wantedFieldsOf,
  type FieldDefinition,
  type KnownField,
  type WantedFields,
} from '../../domain/workflows/own-fields.ts';
import type { Workflow } from '../../domain/workflows/workflow.ts';
import { fieldsOfAllVersions, templateVersion } from '../../store/workflows/templates.ts';
import type { Call } from '../context.ts';

/** Gives the fields as they were defined when the request was opened. One without fields costs no query. */
export async function fieldDefinitionsOf({ db }: Call, workflow: Workflow): Promise<FieldDefinition[]> {
  const source = workflow.template ?? workflow.formerTemplate;
  if (!workflow.fields || !source) return [];
  return (await templateVersion(db, source.templateCode, source.version))?.fields ?? [];
}

interface FieldQuery {
  templateType?: TemplateType[];
  templateCode?: string[];
  field?: Record<string, string[]>;
}

/** A dealer cannot list the templates, so it learns the keys of a custom one only by naming its code. */
async function knownFieldsFor(
  { db, actor }: Call,
  { templateType, templateCode }: FieldQuery,
): Promise<KnownField[]> {
  const types: TemplateType[] | undefined = isStaff(actor) || templateCode ? templateType : ['DEALER_CLAIM'];
  return fieldsOfAllVersions(db, types, templateCode);
}

export const wantedFieldsFor = async (call: Call, query: FieldQuery): Promise<WantedFields> =>
  query.field ? wantedFieldsOf(await knownFieldsFor(call, query), query.field) : [];

export async function exportedFieldsFor(call: Call, query: FieldQuery): Promise<KnownField[]> {
  const known = await knownFieldsFor(call, query);
  if (unique(known.map(({ key }) => key)).length > LIMITS.exportedFields)
    refuse(invalid('templateCode', `must narrow the export to at most ${LIMITS.exportedFields} own fields`));
  return known;
}
