import { expect } from 'chai';
import writeXlsx from 'write-excel-file/node';
import { openClaimFile } from '../../src/files/claims/claim-file.ts';
import { bytesSource, fileSource } from '../../src/files/input/source.ts';
import { finishedClaim } from '../support/requests.ts';

const HEADER =
  'Claim No,Claim Date,Dealer Code,Raised By,Activity,Status,Cost Head,Category,Proposed Amount,Actual Amount';
const head = (number, date = '13/01/2025', status = 'Paid') =>
  `${number},${date},D-1,a@m.example,Fair,${status}`;
const BLANK = ',,,,,';

async function readSource(source, options) {
  const file = await openClaimFile(source, { zone: 'Asia/Kolkata', isCommand: true, ...options });
  const entries = [];
  for await (const entry of file.entries) entries.push(entry);
  const claims = entries.flatMap(({ claim }) => claim ?? []);
  return {
    claims,
    spent: Object.fromEntries(
      claims.map(({ requestNumber, completion }) => [
        requestNumber,
        completion?.expenses.map(({ amount }) => amount / 100),
      ]),
    ),
    problems: entries.flatMap(({ problems = [] }) => problems.map(({ row, column }) => `${row} ${column}`)),
    warnings: file.warnings.list().join('\n'),
  };
}

const readBytes = (content, options) => readSource(bytesSource(Buffer.from(content)), options);
const read = (rows, options) => readBytes([HEADER, ...rows].join('\n'), options);

describe('a table of claims', () => {
  it('groups its rows by claim, wherever they stand and also where only the first has the number', async () => {
    const { spent, problems } = await read([
      `${head('A')},Tent,Venue,"1,25,000.00",Rs. 5000/-`,
      `${BLANK},Sound,Venue,10,₹ 20.50`,
      `${head('B')},Tent,Venue,1,2`,
      `${head('A')},Food,Food,-,3`,
    ]);
    expect([spent, problems]).to.deep.equal([{ A: [5_000, 20.5, 3], B: [2] }, []]);
  });

  it('passes over totals, with or without a label, and says when one is wrong', async () => {
    const { spent, problems, warnings } = await read([
      `${head('A')},Tent,Venue,1,1`,
      `${BLANK},Total Station,Tools,2,2`,
      `${BLANK},,,3,3`,
      `${head('B')},Tent,Venue,4,4`,
      `B Total,,,,,,,,4,4`,
      `${BLANK},Grand Total,,7,8`,
    ]);
    expect([spent, problems]).to.deep.equal([{ A: [1, 2], B: [4] }, []]);
    expect(warnings)
      .to.include('Rows 4, 6: This is a total')
      .and.include('Row 7: This total was passed over, and its actualAmount of ₹8.00 is not the sum');
  });

  it('takes a sum under any label with "total" for a total, and warns of another that it reads as a line', async () => {
    const claim = (number, label) => [
      `${head(number)},Tent,Venue,1,1`,
      '-do-,,,,,,Sound,",2,2'.replace('"', '""""'),
      `${BLANK},${label},,3,3`,
    ];
    const { spent, warnings } = await read([
      ...claim('A', 'April Total'),
      ...claim('B', 'G.Total'),
      ...claim('C', 'In all'),
    ]);
    expect(spent).to.deep.equal({ A: [1, 2], B: [1, 2], C: [1, 2, 3] });
    expect(warnings).to.include('Row 10: This was read as a line').and.include('ditto mark');
  });

  it('reads amounts in lakhs, and a header of two rows', async () => {
    const start = HEADER.replace(',Proposed Amount,Actual Amount', '');
    const row = `${head('A')},Tent,Venue,2,1.25`;
    for (const lines of [
      [`${start},Proposed (Rs. Lakhs),Actual Amount in Lakhs`, row],
      ['Claims (amounts in Rs. lakhs)', HEADER, row],
      [`${start},Amount (Lakhs),`, ',,,,,,,,Proposed,Actual', row],
    ]) {
      const { claims, spent } = await readBytes(lines.join('\n'));
      expect([claims[0].proposal.costBreakup[0].amount, spent], lines[0]).to.deep.equal([
        200_000_00,
        { A: [125_000] },
      ]);
    }
  });

  it('is read at every small length', async () => {
    for (let length = 1; length < 70; length++)
      expect(
        (await read(Array.from({ length }, (_row, index) => `${head(index)},Tent,Venue,1,1`))).claims,
      ).to.have.length(length);
  });

  it('refuses a whole claim for one bad row, and no other claim', async () => {
    const { spent, problems } = await read([
      `${BLANK},Stray,Venue,1,1`,
      `${head('A')},Tent,Venue,1,1`,
      `${BLANK},Sound,Venue,1,1.005`,
      `${head('B')},Tent,Venue,1,1`,
      `${head('B', '14/01/2025')},Tent,Venue,1,1`,
      `${head('C', undefined, 'Perhaps')},Tent,Venue,1,1`,
      `${head('D')},Tent,Venue,1,1`,
      `${BLANK},,,9,9`,
      `${head('E')},Tent,Venue,1,1`,
    ]);
    expect(spent).to.deep.equal({ E: [1] });
    expect(problems).to.include.members([
      '2 requestNumber',
      '4 actualAmount',
      '6 createdAt',
      '7 status',
      '9 description',
    ]);
  });

  it('decides from the whole column whether the day or the month comes first', async () => {
    const dated = (dates, options) =>
      read(
        dates.map((date, index) => `${head(index, date)},Tent,Venue,1,1`),
        options,
      );
    const firstOf = ({ claims }) => claims[0].createdAt.toISOString();
    const doubtful = await dated(['02/03/2025']);
    expect([firstOf(doubtful), doubtful.warnings]).to.satisfy(
      ([at, warnings]) => at === '2025-03-01T18:30:00.000Z' && warnings.includes('--dates mdy'),
    );
    for (const monthFirst of [
      await dated(['02/03/2025', '12/25/2025']),
      await dated(['02/03/2025'], { dates: 'mdy' }),
    ])
      expect(firstOf(monthFirst)).to.equal('2025-02-02T18:30:00.000Z');
    expect((await dated(['02/03/2025', '25/12/2025'])).warnings).to.equal('');
    expect(await dated(['25/12/2025', '12/25/2025']).catch(String)).to.include(
      '"25/12/2025" in row 2 has the day first',
    );
  });

  it('reads date cells, and counts an amount that is merged over its lines once', async () => {
    const first = [
      { value: 'A', rowSpan: 2 },
      { value: new Date('2025-03-02'), format: 'mm/dd/yyyy' },
      'D-1',
      'a@m.example',
      'Fair',
      'Paid',
    ];
    const rows = [
      HEADER.split(','),
      [...first, 'Tent', 'Venue', 1, { value: 100 / 3, format: '0.00', rowSpan: 2 }],
      [...Array(6).fill(null), 'Sound', 'Venue', 2, null],
    ];
    const { claims, spent, warnings } = await readBytes(await writeXlsx(rows).toBuffer());
    expect([spent, claims[0].createdAt.toISOString(), claims[0].proposal.costBreakup.length]).to.deep.equal([
      { A: [33.33] },
      '2025-03-01T18:30:00.000Z',
      2,
    ]);
    expect(warnings).to.include('rounded to the paisa');
    expect(
      Object.values((await readSource(fileSource('test/fixtures/files/history.xlsx'))).spent),
    ).to.deep.equal(Array(2).fill(Array(3).fill(120_000)));
  });

  it('is also read from JSON, as rows or as whole claims, in a list or one a line', async () => {
    const row = {
      claimNo: 'A',
      date: '2025-01-13',
      dealerCode: 'D-1',
      raisedBy: 'a@m.example',
      activity: 'Fair',
      status: 'paid',
      actual: 58_250.5,
    };
    for (const entry of [row, finishedClaim('A')]) {
      for (const json of [
        JSON.stringify([entry]),
        JSON.stringify([entry], null, 2),
        JSON.stringify({ claims: [entry] }, null, 2),
        JSON.stringify(entry),
      ])
        expect((await readBytes(json)).spent, json).to.deep.equal({ A: [58_250.5] });
    }
  });
});
