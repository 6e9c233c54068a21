import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect } from 'chai';
import { zipSync } from 'fflate';
import { portalJson, portalWorkbook } from '../../scripts/samples/gst-returns.ts';
import { inventedGstin } from '../../scripts/samples/people.ts';
import { readGstReturn } from '../../src/files/gst-returns/read-gst-return.ts';
import { SetupError } from '../../src/platform/setup-error.ts';

const [home, gstin] = [inventedGstin('KA', 1), inventedGstin('TN', 7)];
const usual = { gstin, date: '2027-02-03', value: 1_000.5, igst: 180.09 };
const invoices = [
  { ...usual, number: '007' },
  { ...usual, number: 'B', igst: 0, cgst: 90, sgst: 90, lacksCredit: true },
  { ...usual, number: 'C2', amends: { number: 'C1', date: '2027-01-02' } },
  { ...usual, number: 'D', isRejected: true },
];
const sample = { gstin: home, period: '2027-02', invoices };
const HEADER =
  'GSTIN of supplier,Invoice number,Invoice Date,Invoice Value(₹),Rate(%),Taxable Value (₹),Integrated Tax(₹),Central Tax(₹),State/UT Tax(₹)';

const zipOf = (files) =>
  zipSync(Object.fromEntries(Object.entries(files).map(([name, content]) => [name, Buffer.from(content)])));

describe("a GST return's file", () => {
  let folder;
  before(() => (folder = mkdtempSync(join(tmpdir(), 'claimflow-test-'))));
  after(() => rmSync(folder, { recursive: true }));

  function read(content, fileName = 'file') {
    writeFileSync(join(folder, 'upload'), content);
    return readGstReturn({ path: join(folder, 'upload'), fileName });
  }

  it('is the same as JSON of either shape, as Excel, and in parts in a ZIP file', async () => {
    const file = await read(portalJson(sample));
    expect(file).to.deep.include({ gstin: home, period: '2027-02', generatedOn: '2027-03-14', warnings: [] });
    expect(file.invoices[2]).to.deep.equal({
      gstin,
      invoiceNumber: 'C2',
      invoiceDate: '2027-02-03',
      taxableValuePaise: 100_050,
      igstPaise: 18_009,
      cgstPaise: 0,
      sgstPaise: 0,
      cessPaise: 0,
      isReverseCharge: false,
      credit: 'AVAILABLE',
      amends: { invoiceNumber: 'C1', invoiceDate: '2027-01-02' },
    });
    expect(file.invoices.map(({ credit }) => credit[0]).join('')).to.equal('AUAR');
    for (const content of [
      portalJson(sample, { hasItems: true }),
      Buffer.from(`\ufeff${portalJson(sample)}`, 'utf16le'),
      portalWorkbook(sample),
      zipOf({
        'summary.json': JSON.stringify({ data: { gstin: home, rtnprd: '022027', itcsumm: {} } }),
        'parts/1.json': portalJson({ ...sample, invoices: invoices.slice(0, 1) }),
        'parts/2.xlsx': portalWorkbook({ ...sample, invoices: invoices.slice(1) }),
        '__MACOSX/parts/._1.json': 'x',
      }),
    ])
      expect(await read(content)).to.deep.equal(file);
  });

  it("adds up an invoice's rates, and takes whose it is from the portal's file name", async () => {
    const rows = [`${gstin},A,03/02/2027,223,5,100,5,0,0`, `${gstin},A,03/02/2027,223,18,100,18,,`];
    const file = await read([HEADER, ...rows].join('\n'), `022027_${home}_GSTR2B_15032027.csv`);
    expect(file).to.include({ gstin: home, period: '2027-02' });
    expect(file.invoices).to.have.length(1);
    expect(file.invoices[0]).to.include({ taxableValuePaise: 20_000, igstPaise: 2_300 });
    const twoItems = portalJson(sample, { hasItems: true }).replace(
      '"items":[',
      '$&{"txval":1,"igst":0.18},',
    );
    expect((await read(twoItems)).invoices[0]).to.include({ taxableValuePaise: 100_150, igstPaise: 18_027 });
  });

  it('is refused with its cause if it is anything else', async () => {
    const json = portalJson(sample);
    for (const [content, cause] of [
      ['', 'empty'],
      ['%PDF-1.4', 'is a PDF'],
      [json.slice(0, -9), 'not valid JSON'],
      ['{"gstin":"x","fp":"022027","b2b":[]}', 'not a GSTR-2B'],
      [JSON.stringify({ data: { gstin: home, rtnprd: '022027' } }), 'only the summary'],
      [json.replace('022027', '132027'), '"rtnprd" must be a month'],
      [json.replace('03-02-2027', '30-02-2027'), `invoice 1 of ${gstin} in docdata.b2b, "dt" must be a date`],
      [json.replace('"txval":1000.5,', ''), '"txval" must be rupees'],
      [json.replace('180.09', '-1'), '"igst" must be rupees'],
      [json.replace('"inum":"007"', '"inum":{"$ne":1}'), '"inum" must be a number'],
      [json.replace('"b2b":[', '"b2b":[null,'), '"b2b" must be a list of objects'],
      [`${HEADER}\n${gstin},A,02/30/2027,1,5,100,5,0,0`, 'row 2, Invoice Date: "02/30/2027" must be a date'],
      [HEADER.replace('Central Tax', 'Other'), 'lacks columns that a GSTR-2B has: CGST'],
      [`Goods and Services Tax - GSTR 2A\n${HEADER}`, 'This is a GSTR-2A'],
      [portalWorkbook(sample).subarray(0, 900), 'damaged'],
      [zipOf({ 'a.txt': 'x' }), 'no JSON or Excel'],
      [zipOf({ 'a.json': json, 'b.json': '{' }), 'b.json, in the ZIP file'],
      [
        zipOf({ 'a.json': json, 'b.json': portalJson({ ...sample, period: '2027-03' }) }),
        'differ in their month',
      ],
    ]) {
      const error = await read(content).catch((failure) => failure);
      expect(error, cause).to.be.instanceOf(SetupError);
      expect(error.message).to.include(cause);
    }
  });
});
