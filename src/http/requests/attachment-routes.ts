import type { Attachment } from '../../domain/requests/attachments.ts';
import { boolean, id } from '../../platform/shapes/fields.ts';
import { onlyPaging } from '../../platform/shapes/query.ts';
import { described, nullable, object, optional } from '../../platform/shapes/shape.ts';
import {
  attachFile,
  listAttachments,
  openAttachment,
  placeFileOnLine,
  takeFileBack,
  type StagedFile,
} from '../../services/requests/attachments.ts';
import { download, one, paged } from '../routing/replies.ts';
import { route } from '../routing/route.ts';
import { count, instant, person, pickFields, string, view } from '../routing/views.ts';
import { workflowView } from '../workflows/present.ts';
import { attachmentParams, requestParams as params } from '../workflows/schemas.ts';

const fields = {
  attachmentId: string,
  fileName: string,
  contentType: string,
  sizeBytes: count,
  sha256: string,
  uploadedBy: person,
  uploadedAt: instant,
};

const attachmentView = view(
  'Attachment',
  object({
    ...fields,
    staffOnly: boolean,
    mayTakeBack: described(optional(boolean), 'In a list: whether you may delete it'),
  }),
  (attachment: Attachment & { mayTakeBack?: boolean }) => ({
    mayTakeBack: attachment.mayTakeBack,
    ...pickFields(fields, attachment),
    staffOnly: attachment.staffOnly ?? false,
  }),
);

export const attachmentRoutes = [
  route({
    method: 'post',
    path: '/workflows/:requestId/attachments',
    summary: 'Attach a PDF, a photo, an office document or a saved mail',
    needs: 'requests.act',
    params,
    query: object({ staffOnly: described(optional(boolean), 'No dealer can list or read the file') }),
    takesFile: 'attachment',
    status: 201,
    returns: one(attachmentView),
    handle: (call, { params, query, body }) =>
      attachFile(call, params, { ...(body as StagedFile), staffOnly: query.staffOnly ?? false }),
  }),
  route({
    method: 'get',
    path: '/workflows/:requestId/attachments',
    summary: "List a request's attachments",
    needs: ['requests.read', 'claims.read'],
    params,
    query: onlyPaging,
    returns: paged(attachmentView),
    handle: (call, { params, query }) => listAttachments(call, params, query),
  }),
  route({
    method: 'get',
    path: '/workflows/:requestId/attachments/:attachmentId',
    summary: 'Download an attachment',
    needs: ['requests.read', 'claims.read'],
    params: attachmentParams,
    returns: download('*/*'),
    handle: (call, { params }) => openAttachment(call, params),
  }),
  route({
    method: 'put',
    path: '/workflows/:requestId/attachments/:attachmentId/line',
    summary: 'Move a file to a line of the form that you submitted, until a reviewer has approved it',
    needs: 'requests.act',
    params: attachmentParams,
    body: object({
      itemId: described(nullable(id), 'Null takes the file off its lines'),
      swap: described(optional(boolean), "The line's present files go to where this file was"),
    }),
    returns: one(workflowView),
    handle: (call, { params, body }) => placeFileOnLine(call, params, body),
  }),
  route({
    method: 'delete',
    path: '/workflows/:requestId/attachments/:attachmentId',
    summary:
      'Take back a file that you attached, until a reviewer has decided. The trail keeps its name and checksum',
    needs: 'requests.act',
    params: attachmentParams,
    returns: one(attachmentView),
    handle: (call, { params }) => takeFileBack(call, params),
  }),
];
