import { expect } from 'chai';
import { unzipSync } from 'fflate';
import { writeWorkbook } from '../../src/files/output/workbook.ts';

describe('a workbook', () => {
  it('has the same bytes whenever it is written', async () => {
    const write = () => writeWorkbook({ header: ['Claim'], pieces: ['[["REQ-1"]]'] });
    const first = await write();
    const { now } = Date;
    Date.now = () => now() + 86_400_000;
    const later = await write().finally(() => (Date.now = now));
    expect(later.equals(first)).to.equal(true);
    expect(unzipSync(first)).to.have.property('xl/workbook.xml');
  });
});
