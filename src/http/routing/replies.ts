import type { Readable } from 'node:stream';
import type { Page } from '../../domain/queries.ts';
import {
  described,
  list,
  named,
  nullable,
  object,
  optional,
  type Components,
  type JsonSchema,
  type Shape,
} from '../../platform/shapes/shape.ts';
import type { Call } from '../../services/context.ts';
import type { FileNotes } from '../../services/imports/uploads.ts';
import { anyObject, count, string, type View } from './views.ts';

export interface Download {
  fileName: string;
  contentType: string;
  content: Readable | Buffer;
  sizeBytes?: number;
}

export type Rendered = { json: unknown; etag?: string } | Download;

/** What a route answers: its OpenAPI content by media type, and how to make it from a result. */
export interface Reply<Result> {
  content: (components: Components) => Record<string, { schema: JsonSchema }>;
  render: (result: Result, call: Call) => Rendered;
  hasEtag?: boolean;
  isDownload?: boolean;
}

export const json = <Result, Out>(
  shape: Shape<Out>,
  present: (result: Result, call: Call) => NoInfer<Out>,
): Reply<Result> => ({
  content: (components) => ({ 'application/json': { schema: shape.json(components) } }),
  render: (result, call) => ({ json: present(result, call) }),
});

export const etagOf = (edition: number): string => `"${edition}"`;

export function one<T, Out>({ shape, present, editionOf }: View<T, Out>): Reply<T> {
  return {
    content: (components) => ({ 'application/json': { schema: object({ data: shape }).json(components) } }),
    render: (result, call) => ({
      json: { data: present(result, call) },
      etag: editionOf && etagOf(editionOf(result)),
    }),
    hasEtag: editionOf !== undefined,
  };
}

export const columnUse = named(
  'ColumnUse',
  object({ used: described(anyObject, 'The field that each header was read as'), ignored: list(string) }),
);

/** Answers with one thing, and with what looked wrong about the input but was not refused. */
export const oneWithWarnings = <T, Out>({ shape, present }: View<T, Out>): Reply<T & Partial<FileNotes>> =>
  json(
    object({ data: shape, meta: object({ warnings: list(string), columns: optional(columnUse) }) }),
    (result: T & Partial<FileNotes>, call) => ({
      data: present(result, call),
      meta: { warnings: result.warnings ?? [], columns: result.columns },
    }),
  );

export const pageShape = object({ nextCursor: nullable(string), total: optional(count) });

export const paged = <T, Out>({ shape, present }: View<T, Out>): Reply<Page<T>> =>
  json(object({ data: list(shape), page: pageShape }), ({ items, nextCursor, total }: Page<T>, call) => ({
    data: items.map((item) => present(item, call)),
    page: { nextCursor, total },
  }));

/** Answers with a list that is short by its nature, as a single page. */
export function all<T, Out>(view: View<T, Out>): Reply<T[]> {
  const reply = paged(view);
  return {
    ...reply,
    render: (items, call) => reply.render({ items, nextCursor: null, total: items.length }, call),
  };
}

export const download = (...mediaTypes: string[]): Reply<Download> => ({
  content: () => Object.fromEntries(mediaTypes.map((mediaType) => [mediaType, { schema: {} }])),
  render: (file) => file,
  isDownload: true,
});
