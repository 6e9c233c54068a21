import { Readable } from 'node:stream';
import { safeName } from '../../domain/dossiers/files.ts';
import type { DataFile } from '../../files/dossiers/dossier-zip.ts';
import { bytesOfFile, openDossier } from '../../services/dossiers/dossier.ts';
import { claimView } from '../claims/present.ts';
import { revisionView } from '../forms/present.ts';
import { download } from '../routing/replies.ts';
import { route } from '../routing/route.ts';
import { trailEntryView } from '../workflows/present-trail.ts';
import { requestParams } from '../workflows/schemas.ts';

export const dossierRoutes = [
  route({
    method: 'get',
    path: '/dealer-claims/:requestId/dossier',
    summary:
      'Download all that you may see of a claim as a ZIP file: its trail, revisions, files and checksums',
    needs: ['requests.read', 'claims.read'],
    isHeavy: true,
    params: requestParams,
    returns: download('application/zip'),
    handle: async (call, { params }) => {
      const dossier = await openDossier(call, params);
      const { request, revisions, vouchers, readTrail, gaps } = dossier;
      const { dossierZip, jsonList } = await import('../../files/dossiers/dossier-zip.ts');
      // These are the API's own answers, so they show a reader no more than it does, and follow it as it grows.
      const data: DataFile[] = [
        {
          path: 'claim.json',
          what: 'The claim, as the API gives it',
          content: [JSON.stringify(claimView.present(request, call), null, 2)],
        },
        {
          path: 'trail.json',
          what: 'Who did what, with every detail',
          content: jsonList(readTrail(), (entry) => trailEntryView.present(entry, call)),
        },
        {
          path: 'revisions.json',
          what: 'Each earlier version of a form, and what changed after it',
          content: jsonList([revisions], (revision) => revisionView.present(revision, call)),
        },
      ];
      if (vouchers) {
        const { journalCsv } = await import('../../files/journal/journal-csv.ts');
        data.push({
          path: 'journal.csv',
          what: 'The vouchers of the claim and of its payments. A payment may be for other claims too',
          content: journalCsv(Readable.from([vouchers])),
        });
      }
      return {
        fileName: `dossier-${safeName(request.workflow.requestNumber)}.zip`,
        contentType: 'application/zip',
        content: dossierZip(dossier, {
          zone: call.config.TIME_ZONE,
          data,
          bytesOf: (file) => bytesOfFile(call, file),
        }),
        warnings: gaps,
      };
    },
  }),
];
