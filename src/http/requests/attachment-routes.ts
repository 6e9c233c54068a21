import { id } from '../../platform/shapes/fields.ts';
import { object } from '../../platform/shapes/shape.ts';
import {
  attachFile,
  listAttachments,
  openAttachment,
  type StagedFile,
} from '../../services/requests/attachments.ts';
import { onlyPaging } from '../../platform/shapes/query.ts';
import { download, one, paged } from '../replies.ts';
import { route } from '../route.ts';
import { count, instant, person, plainView, string } from '../views.ts';
import { requestId, requestParams as params } from '../workflows/schemas.ts';

export const attachmentView = plainView('Attachment', {
  attachmentId: string,
  fileName: string,
  contentType: string,
  sizeBytes: count,
  sha256: string,
  uploadedBy: person,
  uploadedAt: instant,
});

export const attachmentRoutes = [
  route({
    method: 'post',
    path: '/workflows/:requestId/attachments',
    summary: 'Attach a PDF, PNG, JPEG, WebP, XLSX or DOCX file',
    params,
    takesFile: true,
    status: 201,
    returns: one(attachmentView),
    handle: (call, { params, body }) => attachFile(call, params, body as StagedFile),
  }),
  route({
    method: 'get',
    path: '/workflows/:requestId/attachments',
    summary: "List a request's attachments",
    params,
    query: onlyPaging,
    returns: paged(attachmentView),
    handle: (call, { params, query }) => listAttachments(call, params, query),
  }),
  route({
    method: 'get',
    path: '/workflows/:requestId/attachments/:attachmentId',
    summary: 'Download an attachment',
    params: object({ requestId, attachmentId: id }),
    returns: download('*/*'),
    handle: (call, { params }) => openAttachment(call, params),
  }),
];
