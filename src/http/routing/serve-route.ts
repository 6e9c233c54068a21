import { createHash } from 'node:crypto';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { RouterContext } from '@koa/router';
import { forbidden, refuse, refuseIf } from '../../domain/refusal.ts';
import { firstWarnings } from '../../domain/warnings.ts';
import { canonicalJson } from '../../platform/canonical.ts';
import { readAs, type PendingCaller } from '../../services/access/presumed-caller.ts';
import type { AppContext, Call, Caller } from '../../services/context.ts';
import { runIdempotently, type StoredResponse } from '../../services/idempotency.ts';
import { refusalOf } from '../../services/refusal.ts';
import { discardFile } from '../../services/requests/attachments.ts';
import { visibleRequest, type RequestRef } from '../../services/requests/view.ts';
import { inHeavyTurn } from './heavy-calls.ts';
import { editionsIn, idempotencyKeyOf, readInput } from './read-input.ts';
import { readAttachment, readTableUpload, saveUpload } from './read-upload.ts';
import type { Download, Rendered } from './replies.ts';
import { whyCannotUse, type Input, type Route } from './route.ts';

type AnyInput = Input<unknown, unknown, unknown>;

function answerOf(rendered: Rendered): StoredResponse {
  if (!('json' in rendered)) throw new Error('A download cannot be kept as an answer');
  return { body: JSON.stringify(rendered.json), etag: rendered.etag ?? null };
}

/** A repeat of a POST under the same idempotency key must have the same path and the same `content`. */
async function handleOnce(
  route: Route,
  ctx: RouterContext,
  call: Call,
  input: AnyInput,
  content: unknown,
): Promise<StoredResponse | Download> {
  const key = idempotencyKeyOf(ctx);
  if (key === null) {
    const rendered = route.returns.render(await route.handle(call, input), call);
    return 'json' in rendered ? answerOf(rendered) : rendered;
  }
  // A client may send one key with every PUT, PATCH and DELETE, so there it stands only for this very request.
  const wholeRequest = [key, ctx.method, ctx.path, input.query, content, ctx.get('if-match')];
  return runIdempotently(call, {
    key: route.method === 'post' ? key : canonicalJson(wholeRequest),
    request: canonicalJson([ctx.path, content]),
    handle: (keyed) => route.handle(keyed, input),
    withoutSecret: route.withoutSecret,
    answerTo: (result) => answerOf(route.returns.render(result, call)),
  });
}

async function handleWithTable(
  route: Route,
  ctx: RouterContext,
  call: Call,
  input: AnyInput,
): Promise<StoredResponse | Download> {
  const bytes = await readTableUpload(ctx);
  return handleOnce(route, ctx, call, { ...input, body: bytes }, [
    createHash('sha256').update(bytes).digest('hex'),
    input.query,
  ]);
}

async function handleWithImport(
  route: Route,
  ctx: RouterContext,
  call: Call,
  input: AnyInput,
): Promise<StoredResponse | Download> {
  const folder = await mkdtemp(join(tmpdir(), 'claimflow-import-'));
  try {
    const path = join(folder, 'upload');
    const { sha256, fileName } = await saveUpload(ctx, path);
    return await handleOnce(route, ctx, call, { ...input, body: { path, fileName } }, [sha256, input.query]);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

async function handleWithAttachment(
  route: Route,
  ctx: RouterContext,
  call: Call,
  input: AnyInput,
): Promise<StoredResponse | Download> {
  await visibleRequest(call, input.params as RequestRef);
  const file = await readAttachment(ctx, call);
  try {
    const answer = await handleOnce(route, ctx, call, { ...input, body: file }, [
      file.fileName,
      file.sha256,
      ...Object.entries(input.query as object),
    ]);
    if ('isReplay' in answer) await discardFile(call, file);
    return answer;
  } catch (error) {
    // After an outage the attachment may have been saved, so its bytes are kept. If it was not, a nightly job removes
    // them.
    if (refusalOf(error)?.kind !== 'UNAVAILABLE') await discardFile(call, file);
    throw error;
  }
}

/** The query counts too, so that the answer to a dry run is never replayed for the command itself. */
const contentOf = ({ body, query }: AnyInput): unknown =>
  Object.keys(query as object).length > 0 ? [body, query] : body;

const FILE_HANDLERS = { attachment: handleWithAttachment, table: handleWithTable, import: handleWithImport };

async function answerTo(
  context: AppContext,
  route: Route,
  ctx: RouterContext,
  caller: Caller,
): Promise<StoredResponse | Download> {
  if (caller.credential?.readOnly && route.method !== 'get')
    refuse(forbidden('READ_ONLY_KEY', 'This API key may only read.'));
  refuseIf(whyCannotUse(route, caller.actor));
  const input = await readInput(route, ctx);
  const call = {
    ...context,
    ...caller,
    editions: editionsIn(ctx.get('if-match')),
    idempotencyRecordFor: () => null,
  };
  const handle = (): Promise<StoredResponse | Download> =>
    route.takesFile
      ? FILE_HANDLERS[route.takesFile](route, ctx, call, input)
      : handleOnce(route, ctx, call, input, contentOf(input));
  // Just after a failover MongoDB may show older data. So a refusal or a read is sent only if the primary is still
  // the same. A command checks that before it commits.
  const answer = await handle().catch((error: unknown) => {
    caller.assertSamePrimary();
    throw error;
  });
  if (route.method === 'get') caller.assertSamePrimary();
  return answer;
}

/** Proxies refuse long headers, so only this many warnings are sent in them. */
const HEADER_WARNINGS = 8;

/** Gives the values of the `Warning` header, which may hold only ASCII. */
const warningHeaders = (warnings: string[]): string[] =>
  firstWarnings(warnings, HEADER_WARNINGS).map(
    (warning) =>
      `299 claimflow ${JSON.stringify(warning.replaceAll('₹', 'Rs ').replace(/[^\x20-\x7e]/g, '?'))}`,
  );

export async function serveRoute(
  context: AppContext,
  route: Route,
  ctx: RouterContext,
  pendingCaller: PendingCaller,
): Promise<void> {
  const answerAs = (caller: Caller): ReturnType<typeof answerTo> => answerTo(context, route, ctx, caller);
  const isPlainRead = route.method === 'get' && !route.returns.isDownload;
  const answer = await (route.isHeavy
    ? inHeavyTurn(ctx, pendingCaller, answerAs)
    : isPlainRead
      ? readAs(pendingCaller, answerAs)
      : pendingCaller.confirmed.then(answerAs));

  ctx.status = route.status ?? 200;
  if ('content' in answer) {
    // The fallback name is for old clients only. It is kept to ASCII, because Latin-1 in a header would be
    // misread.
    ctx.attachment(answer.fileName, { fallback: answer.fileName.replace(/[^\x20-\x7e]/g, '_') });
    ctx.body = answer.content;
    ctx.type = answer.contentType;
    ctx.set(answer.headers ?? {});
    if (answer.sizeBytes !== undefined) ctx.length = answer.sizeBytes;
    if (answer.warnings?.length) ctx.set('warning', warningHeaders(answer.warnings));
    return;
  }
  if (answer.etag) ctx.set('etag', answer.etag);
  if (answer.isReplay) ctx.set('idempotent-replayed', 'true');
  ctx.set('content-type', 'application/json; charset=utf-8');
  ctx.body = answer.body;
}
