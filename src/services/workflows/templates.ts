import type { TemplateType } from '../../../models/vocabulary.ts';
import { can, meetsRole } from '../../domain/access/permissions.ts';
import { unique } from '../../domain/lists.ts';
import type { Page, PageRequest } from '../../domain/queries.ts';
import { conflict, invalid, notFound, refuse, refuseIfInvalid } from '../../domain/refusal.ts';
import { matrixErrors } from '../../domain/workflows/matrix.ts';
import {
  definitionErrors,
  newlyRequiredWarnings,
  type FieldDefinition,
} from '../../domain/workflows/own-fields.ts';
import {
  nextVersion,
  templateErrors,
  templateLevel,
  type LevelInput,
  type Template,
} from '../../domain/workflows/template.ts';
import { pageOfList } from '../../store/database/paging.ts';
import { dealerPlaces } from '../../store/people/users.ts';
import { allProgrammes } from '../../store/programmes/programmes.ts';
import * as store from '../../store/workflows/templates.ts';
import { saveTemplateAudited } from '../audit-log/audit-log.ts';
import { commit, type Call } from '../context.ts';
import { assertUnchanged, EDITABLE } from '../editions.ts';
import { namedStaff, namedUser } from '../people/named.ts';
import { blockedTeamWarnings } from '../programmes/blocked-teams.ts';
import { programmesSeenBy } from '../programmes/find.ts';

export interface TemplateInput {
  templateCode: string;
  name: string;
  templateType?: TemplateType;
  levels: LevelInput[];
  /** Left out, they stay as they are, so that a client that knows nothing of them does not remove them. */
  fields?: (Omit<FieldDefinition, 'required'> & { required?: boolean })[];
}

type SavedTemplate = Template & { warnings: string[] };

async function save(
  call: Call,
  latest: Template | null,
  {
    templateCode,
    name,
    templateType = latest?.templateType ?? 'CUSTOM',
    levels: inputs,
    fields: given = latest?.fields ?? [],
  }: TemplateInput,
): Promise<SavedTemplate> {
  const fields = given.map((field) => ({ ...field, required: field.required ?? false }));
  refuseIfInvalid(definitionErrors(fields));
  const levels = inputs.map(templateLevel);
  const errors = templateErrors(levels, templateType, 'levels');
  if (errors.length === 0 && levels.some(({ onlyFor }) => onlyFor)) {
    const places = await dealerPlaces(call.db);
    errors.push(...matrixErrors(levels, unique(places.flatMap(({ region }) => region ?? [])).sort()));
  }
  refuseIfInvalid(errors, 'TEMPLATE_CANNOT_RUN');
  const named = templateType === 'DEALER_CLAIM' ? namedStaff : namedUser;
  await Promise.all(
    levels.flatMap(({ emails, requiredRole }, position) =>
      emails.map(async (email) => {
        const user = await named(call, email, `levels.${position}`);
        if (!meetsRole(user, requiredRole))
          refuse(
            invalid(
              `levels.${position}`,
              `${email} lacks the role that this level asks for`,
              'UNFIT_APPROVER',
            ),
          );
      }),
    ),
  );
  const template = nextVersion(
    latest,
    { templateCode, name, templateType, levels, fields },
    call.actor,
    call.now(),
  );
  const programmes = (await allProgrammes(call.db)).filter((each) => each.templateCode === templateCode);
  return commit(call, async (session) => {
    const present = latest && (await store.findLatestTemplate(call.db, templateCode, session));
    if (present) assertUnchanged(call, EDITABLE.template, present);
    await saveTemplateAudited(call, latest, template, session);
    const warnings = [
      ...(latest ? newlyRequiredWarnings(latest.fields ?? [], fields) : []),
      ...(await blockedTeamWarnings(call, programmes, session)),
    ];
    return { ...template, warnings };
  });
}

export async function createTemplate(call: Call, input: TemplateInput): Promise<SavedTemplate> {
  if (await store.latestTemplate(call.db, input.templateCode))
    refuse(
      conflict(
        'DUPLICATE_TEMPLATE',
        'A template with this code exists. Edit that one, or choose another code.',
      ),
    );
  return save(call, null, input);
}

export async function findTemplate({ db }: Call, templateCode: string, version?: number): Promise<Template> {
  return (
    (await (version === undefined
      ? store.latestTemplate(db, templateCode)
      : store.templateVersion(db, templateCode, version))) ?? refuse(notFound('template'))
  );
}

export const reviseTemplate = async (call: Call, input: TemplateInput): Promise<SavedTemplate> =>
  save(call, await findTemplate(call, input.templateCode), input);

export const listTemplates = ({ db }: Call, page: PageRequest): Promise<Page<Template>> =>
  store.listTemplates(db, page);

/** A dealer cannot read the templates, but must know the fields of those under which it can open claims. */
export async function listTemplatesToFillIn(call: Call, page: PageRequest): Promise<Page<Template>> {
  if (can(call.actor, 'directory.read')) return store.listTemplates(call.db, page);
  const codes = unique((await programmesSeenBy(call)).map(({ templateCode }) => templateCode)).sort();
  const templates = await Promise.all(codes.map((templateCode) => findTemplate(call, templateCode)));
  return pageOfList('templates', templates, ({ templateCode }) => templateCode, page);
}
