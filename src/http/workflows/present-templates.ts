import { TEMPLATE_TYPES, WEEKDAYS } from '../../../models/vocabulary.ts';
import type { Template, TemplateLevel } from '../../domain/workflows/template.ts';
import { boolean } from '../../platform/shapes/fields.ts';
import { list, nullable, object, oneOf, optional, type Infer } from '../../platform/shapes/shape.ts';
import { EDITABLE } from '../../services/editions.ts';
import { definitionsShape } from '../requests/own-fields.ts';
import { etagField, etagOf } from '../routing/replies.ts';
import { amount, count, instant, person, pickFields, plainView, string, view } from '../routing/views.ts';
import { levelDefinitionFields, presentLevelDefinition } from './present.ts';

const templateFields = {
  templateCode: string,
  version: count,
  name: string,
  templateType: oneOf(TEMPLATE_TYPES),
  savedAt: instant,
  savedBy: nullable(person),
};

const conditionShape = object({
  totalOver: optional(amount),
  regions: optional(list(string)),
  activityTypes: optional(list(string)),
});

const unlessEmpty = (names: string[]): string[] | undefined => (names.length > 0 ? names : undefined);

function conditionOf(level: TemplateLevel): Infer<typeof conditionShape> | null {
  const { condition } = presentLevelDefinition(level);
  return level.onlyFor
    ? {
        ...condition,
        regions: unlessEmpty(level.onlyFor.regions),
        activityTypes: unlessEmpty(level.onlyFor.activityTypes),
      }
    : condition;
}

/** It can be sent back as it is, to save the next version. */
export const templateView = view(
  'Template',
  object({
    ...templateFields,
    levels: list(
      object({
        ...levelDefinitionFields,
        condition: nullable(conditionShape),
        emails: optional(list(string)),
        initiatorManager: boolean,
      }),
    ),
    fields: definitionsShape,
    etag: etagField,
  }),
  (template: Template) => ({
    ...pickFields(templateFields, template),
    levels: template.levels.map((level) => ({
      ...presentLevelDefinition(level),
      condition: conditionOf(level),
      emails: unlessEmpty(level.emails),
      initiatorManager: level.initiatorManager,
    })),
    fields: template.fields ?? [],
    etag: etagOf(EDITABLE.template.editionOf(template)),
  }),
  EDITABLE.template.editionOf,
);

export const templateFieldsView = view(
  'TemplateFields',
  object({
    templateCode: string,
    name: string,
    templateType: oneOf(TEMPLATE_TYPES),
    fields: definitionsShape,
  }),
  ({ templateCode, name, templateType, fields = [] }: Template) => ({
    templateCode,
    name,
    templateType,
    fields,
  }),
);

export const calendarView = {
  ...plainView('Calendar', {
    timeZone: string,
    workingDays: list(oneOf(WEEKDAYS)),
    start: string,
    end: string,
    holidays: list(object({ date: string, name: nullable(string) })),
  }),
  editionOf: EDITABLE.calendar.editionOf,
};
