// The files in test/fixtures/files are invented.
import { utils, write } from '@e965/xlsx';
import { expect } from 'chai';
import { bytesSource, fileSource } from '../../src/files/input/source.ts';
import { readDealerFile } from '../../src/files/people/dealer-file.ts';

const fixture = (name, options) => readDealerFile(fileSource(`test/fixtures/files/${name}`), options);
const column = ({ rows }, field) => rows.map(({ values }) => values[field]);

function workbook(bookType, ...names) {
  const book = utils.book_new();
  for (const name of names) {
    const sheet = utils.aoa_to_sheet([
      ['Code', 'Name', 'Email', 'Region'],
      [{ t: 'n', v: 12, z: '"D"0000' }, name, 'a@d.example', 'South'],
      [1001, 'Café', 'b@d.example'],
    ]);
    utils.book_append_sheet(book, { ...sheet, '!merges': [utils.decode_range('D2:D3')] }, name);
  }
  return bytesSource(write(book, { bookType, type: 'buffer' }));
}

describe('a workbook', () => {
  for (const format of ['xlsx', 'xls', 'xlsb', 'ods']) {
    it(`is read as it is shown, with formats and merges, from .${format}`, async () => {
      const file = await readDealerFile(workbook(format, 'Lotus'));
      expect(['dealerCode', 'dealerName', 'region'].map((field) => column(file, field))).to.deep.equal([
        ['D0012', '1001'],
        ['Lotus', 'Café'],
        ['South', 'South'],
      ]);
    });
  }

  it('from other programs has its merges filled, its formats shown and its errors named', async () => {
    expect(new Set(column(await fixture('merged-region.xlsx'), 'region'))).to.have.keys('South');
    expect(column(await fixture('fmt-code.xlsx'), 'dealerCode')).to.include('D0012');
    expect((await fixture('error-cell.xlsx')).problems[0].message).to.equal('#N/A is a spreadsheet error');
  });

  it('has its chart and hidden sheets passed over, unless one is asked for', async () => {
    expect((await fixture('chart-sheet.xlsx')).rows).to.have.length(3);
    expect((await fixture('hidden-old-sheet.xlsx')).warnings.join()).to.include('Only the sheet');
    const two = workbook('xlsx', 'Old', 'New');
    expect(await readDealerFile(two).catch(String)).to.include('"Old", "New". Say which one is meant.');
    expect(column(await readDealerFile(two, { sheet: 'new' }), 'dealerName')[0]).to.equal('New');
  });

  it('costs nothing for the empty cells up to a far column', async () => {
    expect((await fixture('wide-header.xlsx')).rows).to.have.length(10_000);
  });
});
