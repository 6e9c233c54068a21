import type { Readable } from 'node:stream';
import { LIMITS } from '../../domain/limits.ts';
import type { Page } from '../../domain/queries.ts';
import { boolean } from '../../platform/shapes/fields.ts';
import {
  described,
  list,
  nullable,
  object,
  optional,
  type Components,
  type Infer,
  type JsonSchema,
  type ObjectOf,
  type Shape,
} from '../../platform/shapes/shape.ts';
import type { Call } from '../../services/context.ts';
import type { UploadNotes } from '../../services/imports/uploads.ts';
import { columnUse, count, string, type View } from './views.ts';

export interface Download {
  fileName: string;
  contentType: string;
  content: Readable | Buffer;
  sizeBytes?: number;
  /** What whoever uses the file should know. They are sent as `Warning` headers. */
  warnings?: string[];
  headers?: Record<string, string>;
}

export type Rendered = { json: unknown; etag?: string } | Download;

/** What a route answers: its OpenAPI content by media type, and how to make it from a result. */
export interface Reply<Result, Answer = unknown> {
  content: (components: Components) => Record<string, { schema: JsonSchema }>;
  render: (result: Result, call: Call) => Rendered;
  hasEtag?: boolean;
  /** The other headers of the answer, each with its description. */
  headers?: Record<string, string>;
  isDownload?: boolean;
  /** This is never set. It exists so that the compiler knows the type of what is sent. */
  sends?: Answer;
}

export const json = <Result, Out>(
  shape: Shape<Out>,
  present: (result: Result, call: Call) => NoInfer<Out>,
): Reply<Result, Out> => ({
  content: (components) => ({ 'application/json': { schema: shape.json(components) } }),
  render: (result, call) => ({ json: present(result, call) }),
});

export const etagOf = (edition: number): string => `"${edition}"`;

export const etagField = described(string, 'Send it as `If-Match`, to change only what you have seen');

/** Adds the `ETag` header to a reply, if what it shows has editions. */
const tagged = <Result, Answer>(
  reply: Reply<Result, Answer>,
  editionOf: ((result: Result) => number | undefined) | undefined,
): Reply<Result, Answer> => ({
  ...reply,
  render: (result, call) => {
    const edition = editionOf?.(result);
    return { ...reply.render(result, call), etag: edition === undefined ? undefined : etagOf(edition) };
  },
  hasEtag: editionOf !== undefined,
});

export const one = <T, Out>({ shape, present, editionOf }: View<T, Out>): Reply<T, { data: Out }> =>
  tagged(
    json(object({ data: shape }), (result: T, call) => ({ data: present(result, call) })),
    editionOf,
  );

/** Answers with one thing, and with what looked wrong about the input but was not refused. */
export const oneWithWarnings = <T, Out>({
  shape,
  present,
  editionOf,
}: View<T, Out>): Reply<T & { warnings?: string[] }, { data: Out; meta: { warnings: string[] } }> =>
  tagged(
    json(
      object({ data: shape, meta: object({ warnings: list(string) }) }),
      (result: T & { warnings?: string[] }, call) => ({
        data: present(result, call),
        meta: { warnings: result.warnings ?? [] },
      }),
    ),
    editionOf,
  );

const planFields = {
  warnings: list(string),
  columns: optional(columnUse),
  dryRun: boolean,
  changed: count,
  unchanged: count,
};

/**
 * Answers a command that makes many changes and has a dry run. It lists the changes, and says how the table was read if
 * one was uploaded. The `ETag` of a dry run stands for those changes.
 */
export function oneWithChanges<T, Out, Change, ChangeOut>(
  { shape, present, editionOf }: View<T, Out>,
  changeView: View<Change, ChangeOut>,
): Reply<
  T & Partial<UploadNotes<Change>>,
  { data: Out; meta: ObjectOf<typeof planFields> & { changes: ChangeOut[] } }
> {
  const meta = object({
    ...planFields,
    changes: described(list(changeView.shape), `The first ${LIMITS.previewedChanges} changes`),
  });
  const reply = json(object({ data: shape, meta }), (result: T & Partial<UploadNotes<Change>>, call) => {
    const { warnings = [], columns, dryRun = false, changed = 0, unchanged = 0, changes = [] } = result;
    const shown = changes.map((change) => changeView.present(change, call));
    return {
      data: present(result, call),
      meta: { warnings, columns, dryRun, changed, unchanged, changes: shown },
    };
  });
  return tagged(reply, (result) => (result.dryRun ? result.planEdition : editionOf?.(result)));
}

export const pageShape = object({ nextCursor: nullable(string), total: optional(count) });

type PageOf<Out> = { data: Out[]; page: Infer<typeof pageShape> };

export const paged = <T, Out>({ shape, present }: View<T, Out>): Reply<Page<T>, PageOf<Out>> =>
  json(object({ data: list(shape), page: pageShape }), ({ items, nextCursor, total }: Page<T>, call) => ({
    data: items.map((item) => present(item, call)),
    page: { nextCursor, total },
  }));

/** Answers with a list that is short by its nature, as a single page. */
export function all<T, Out>(view: View<T, Out>): Reply<T[], PageOf<Out>> {
  const reply = paged(view);
  return {
    ...reply,
    render: (items, call) => reply.render({ items, nextCursor: null, total: items.length }, call),
  };
}

export const download = (...mediaTypes: string[]): Reply<Download, 'file'> => ({
  content: () => Object.fromEntries(mediaTypes.map((mediaType) => [mediaType, { schema: {} }])),
  render: (file) => file,
  isDownload: true,
});
