import { expect } from 'chai';
import fc from 'fast-check';
import { gapOf, placeInDossier } from '../../src/domain/dossiers/files.ts';
import { LIMITS } from '../../src/domain/limits.ts';

const placed = (files) =>
  placeInDossier(
    files.map((file, position) => ({
      attachmentId: String(position).padStart(4, '0'),
      fileName: 'bill.pdf',
      contentType: 'application/pdf',
      sizeBytes: 1,
      ...file,
    })),
  );

describe("a dossier's files", () => {
  it('keep a readable name, and end as their content says', () => {
    const files = [
      { fileName: 'Tent bill.PDF' },
      { fileName: '../..\\setup.exe' },
      { fileName: 'CON' },
      { fileName: 'बिल \u202efdp.jpeg', contentType: 'image/jpeg' },
      { fileName: '???', contentType: 'text/unheard-of' },
    ];
    expect(placed(files).map(({ path }) => path)).to.deep.equal([
      'files/001-Tent-bill.pdf',
      'files/002-setup-exe.pdf',
      'files/003-CON.pdf',
      'files/004-बिल-fdp.jpeg',
      'files/005-file.bin',
    ]);
  });

  it('stay in their folder and apart from each other, whatever they are called', () => {
    const name = fc.oneof(
      fc.string({ unit: 'binary', size: 'large' }),
      fc.string(),
      fc.constant('क'.repeat(255)),
    );
    fc.assert(
      fc.property(fc.array(name), (names) => {
        const paths = placed([...names, ...names].map((fileName) => ({ fileName }))).map(({ path }) => path);
        expect(new Set(paths.map((path) => path.toLowerCase())).size).to.equal(2 * names.length);
        for (const path of paths) {
          expect(path).to.match(/^files\/\d+-[^\p{C}\p{Z}/\\.:*?"<>|]+\.pdf$/u);
          expect(Buffer.byteLength(path)).to.be.at.most(LIMITS.dossierNameBytes + 15);
        }
      }),
      { seed: 1 },
    );
  });

  it('are only listed, with a reason, once they would pass the limit', () => {
    const files = placed([LIMITS.dossierBytes - 1, 2, 1, 1].map((sizeBytes) => ({ sizeBytes })));
    expect(files.map(({ absence }) => absence)).to.deep.equal([null, 'NO_ROOM', null, 'NO_ROOM']);
    expect(gapOf(files[0])).to.equal(null);
    expect(gapOf(files[1])).to.include('"bill.pdf"').and.include('500 MB');
  });
});
