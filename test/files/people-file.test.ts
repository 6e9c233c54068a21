import { expect } from 'chai';
import iconv from 'iconv-lite';
import writeXlsx from 'write-excel-file/node';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { bytesSource } from '../../src/files/input/source.ts';
import { readDealerFile } from '../../src/files/people/dealer-file.ts';
import { readStaffFile } from '../../src/files/people/staff-file.ts';

const HEADER = ['dealerCode', 'dealerName', 'email', 'region', 'state', 'phone'];
const ROWS = [
  ['00123', 'Café Moteurs, Ltd', 'cafe@dealer.example', 'South', 'Tamil Nadu', '04412345678'],
  ['RE-KA-014', 'Hill "Top" Moto', 'hill@dealer.example', 'North East', 'Karnataka', ''],
];
const WANTED = ROWS.map((row) =>
  Object.fromEntries(HEADER.map((field, column) => [field, row[column]]).filter(([, value]) => value)),
);

const delimited = (rows, delimiter = ',', end = '\r\n') =>
  rows
    .map((row) =>
      row.map((cell) => (/[",;]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell)).join(delimiter),
    )
    .join(end);
const CLEAN = delimited([HEADER, ...ROWS]);
const sourceOf = (content) => bytesSource(Buffer.from(content));
const read = async (content, options) =>
  readDealerFile(sourceOf(await content), { isCommand: true, ...options });
const workbook = (rows) => writeXlsx(rows).toBuffer();

/** As Excel stores a linked address of which a part is bold. */
async function withRichEmail() {
  const parts = unzipSync(await workbook([HEADER, ...ROWS]));
  const edit = (name, from, to) => (parts[name] = strToU8(strFromU8(parts[name]).replace(from, to)));
  expect(strFromU8(parts['xl/sharedStrings.xml'])).to.include('cafe@dealer.example');
  edit(
    'xl/sharedStrings.xml',
    /<t[^>]*>cafe@dealer.example<\/t>/,
    '<r><rPr><b/></rPr><t>cafe</t></r><r><t>@dealer.example</t></r>',
  );
  edit(
    'xl/worksheets/sheet1.xml',
    '</sheetData>',
    '</sheetData><hyperlinks><hyperlink ref="C2" location="mailto:cafe@dealer.example"/></hyperlinks>',
  );
  return zipSync(parts);
}

describe('a dealer file', () => {
  for (const [form, content] of Object.entries({
    'as it should be': () => CLEAN,
    'with a byte-order mark': () => `\ufeff${CLEAN}`,
    'in UTF-16': () => iconv.encode(delimited([HEADER, ...ROWS], '\t'), 'utf-16le', { addBOM: true }),
    'in UTF-16 without a mark': () => iconv.encode(CLEAN, 'utf-16be'),
    'in Windows-1252': () => iconv.encode(CLEAN, 'windows-1252'),
    'with semicolons and a sep= line': () => `sep=;\n${delimited([HEADER, ...ROWS], ';', '\r')}`,
    'with a title, blank rows and an extra column': () =>
      delimited([
        ['Dealers, 2026'],
        [],
        [...HEADER, 'Remarks'],
        [...ROWS[0], 'new'],
        ['', '', ''],
        ROWS[1],
        [],
      ]),
    'with other spellings and stray spaces': () =>
      delimited([
        [' Dealer Code ', 'DEALER_NAME', 'E-mail ID', 'Zone', 'State/UT', 'Mobile No.'],
        [
          '="00123"',
          'Cafe\u0301  Moteurs, Ltd',
          ' mailto:CAFE@dealer.example',
          'SOUTH',
          'TN',
          "'04412345678",
        ],
        ['re-ka-014\u00a0', 'Hill "Top" Moto', 'hill@dealer.example', 'north east', 'karnataka', ' '],
      ]),
    'as JSON': () => JSON.stringify({ dealers: WANTED }, null, 2),
    'as JSON Lines': () => WANTED.map((row) => JSON.stringify(row)).join('\n'),
    'as XLSX with a title': () => workbook([['Dealers'], HEADER, ...ROWS]),
    'as XLSX with a linked, partly bold address': withRichEmail,
    'as XLSX whose zeros are only a number format': () =>
      workbook([HEADER, ROWS[0].with(0, { value: 123, format: '00000' }), ROWS[1]]),
  })) {
    it(`reads the same ${form}`, async () => {
      const { rows, problems } = await read(content());
      expect(problems).to.deep.equal([]);
      expect(rows.map(({ values }) => values)).to.deep.equal(WANTED);
    });
  }

  it('has every problem named by row and column', async () => {
    const lines = [
      'code,name,email,gstin,phone',
      'A,One,a@x.example',
      '',
      'a,Two,A@x.example',
      'B,,not an address',
      'C,Three,c@x.example,27AAPFU0939F1ZW,9.19877E+11',
      'D,Four, Ltd,d@x.example,,5',
    ];
    expect(
      (await read(lines.join('\n'))).problems.map(({ row, column }) => `${row} ${column}`),
    ).to.deep.equal([
      '4 dealerCode',
      '4 email',
      '5 dealerName',
      '5 email',
      '6 phone',
      '6 gstin',
      '7 *',
      '7 email',
      '7 gstin',
    ]);
  });

  for (const [content, cause] of [
    ['', 'is empty'],
    ['code,name\nA,One', 'column email'],
    ['code,name,email,Email\n', 'both headed'],
    ['code,name,email\nA,"One,a@x.example', 'Quote Not Closed'],
    ['[{"code":', 'not valid JSON'],
    ['PK\x03\x04 cut short', 'not a workbook'],
    ['code,name,Email (Work),Email (Home)\n', '--map "Email (Work)=email"'],
    ['code,name,Email (ASM)\n', '--map "Their Header=email"'],
  ]) {
    it(`is refused with its cause: ${cause}`, async () => {
      expect(await read(content).catch(String)).to.include(cause);
    });
  }

  it('is not guessed at in another code page, or with a stray byte in UTF-8', async () => {
    const withName = (name) =>
      Buffer.concat([Buffer.from('code,name,email\nA,'), name, Buffer.from(',a@x.example')]);
    for (const name of [
      iconv.encode('Мото Салон', 'windows-1251'),
      Buffer.from([...Buffer.from('Café Zo'), 0xeb]),
    ]) {
      expect((await read(withName(name))).problems[0].message).to.include('save the file as UTF-8');
    }
  });

  it('shares its reader with a staff file', async () => {
    const { rows } = await readStaffFile(
      sourceOf("E-mail;Name;Role;Manager's E-mail\na@x.example;Asha;management;b@x.example"),
    );
    expect(rows[0].values).to.deep.equal({
      email: 'a@x.example',
      displayName: 'Asha',
      role: 'MANAGEMENT',
      managerEmail: 'b@x.example',
    });
  });
});

describe('the columns of a list of people', () => {
  const dealerFrom = async (header, row, options) =>
    (await read(`${header}\n${row}`, options)).rows[0].values;
  const staffFile = (header, row, options) =>
    readStaffFile(sourceOf(`${header}\n${row}`), { isCommand: true, ...options });
  const staffFrom = async (...args) => (await staffFile(...args)).rows[0].values;
  const lotus = { dealerCode: 'X-1', dealerName: 'Lotus', email: 'x@d.example' };
  const meera = { displayName: 'Meera Iyer', email: 'm@m.example' };

  it('are matched by their words, and the more specific header wins', async () => {
    expect(
      await dealerFrom(
        'distributorCode,Name of the Agency,Email (ASM),Dealer Email,Owner Name,Pin Code',
        'X-1,Lotus,a@m.example,x@d.example,Ravi,560001',
      ),
    ).to.deep.equal(lotus);
    expect(
      await dealerFrom(
        'Code,Name,Email,Dealer State,Dealer City,Sales Region,Mob No',
        'X-1,Lotus,x@d.example,KA,Mysuru,South,9000000001.0',
      ),
    ).to.deep.equal({
      ...lotus,
      state: 'Karnataka',
      city: 'Mysuru',
      region: 'South',
      phone: '9000000001',
    });
    expect(
      await staffFrom(
        'Title,First Name,Last Name,Email,Position,Reporting Manager Email',
        'Ms,Meera,Iyer,m@m.example,Analyst,b@m.example',
      ),
    ).to.deep.equal({
      ...meera,
      designation: 'Analyst',
      managerEmail: 'b@m.example',
    });
    expect(await staffFrom('User Name,Display Name,Title', 'm@m.example,Meera Iyer,Ms')).to.deep.equal(meera);
    expect(await staffFrom('User Name,Email', 'Meera Iyer,Meera <m@m.example>')).to.deep.equal(meera);
  });

  it('are reported as used or ignored, with a hint where one looks wanted', async () => {
    const { columns, warnings } = await read(
      'Code,Name,Email,Home State,Notes\nX-1,Lotus,x@d.example,Goa,#REF!',
    );
    expect(columns.fields).to.include.members(['dealerCode', 'state', 'pan']);
    expect(columns).to.deep.include({
      used: { Code: 'dealerCode', Name: 'dealerName', Email: 'email' },
      ignored: ['Home State', 'Notes'],
    });
    expect(warnings.join()).to.include('--map "Home State=state"');
  });

  it('can be mapped, as the problem suggests', async () => {
    const file = ['Name,Email,Role,Dept', 'Meera Iyer,m@m.example,Area Manager,Sales'];
    expect((await staffFile(...file)).problems[0].message).to.include('--map "Role=designation"');
    expect(await staffFrom(...file, { map: ['Role=designation', 'dept=ignore'] })).to.deep.equal({
      ...meera,
      designation: 'Area Manager',
    });
    for (const [entry, cause] of [
      ['Rank=role', 'names no header'],
      ['Role=rank', 'with one of email'],
    ])
      expect(await staffFile(...file, { map: [entry] }).catch(String)).to.include(cause);
  });

  it('have placeholders read as empty, and states as lists write them', async () => {
    expect(
      await dealerFrom(
        'Code,Name,Email,Region,State,City,Phone,GSTIN',
        'X-1,Lotus,x@d.example,N/A,NA,nil,0,-',
      ),
    ).to.deep.equal(lotus);
    const written = [
      '29-Karnataka',
      'Karnataka (29)',
      'IN-KA',
      'कर्नाटक',
      '7',
      'U.P.',
      'Uttrakhand',
      '30-Kerala',
    ];
    const { rows, warnings } = await read(
      [
        'Code,Name,Email,State',
        ...written.map((state, index) => `${index},D,${index}@d.example,${state}`),
        'Total,,,8',
      ].join('\n'),
    );
    expect(rows.map(({ values }) => values.state)).to.deep.equal([
      ...Array(4).fill('Karnataka'),
      'Delhi',
      'Uttar Pradesh',
      'Uttarakhand',
      '30-Kerala',
    ]);
    expect(warnings.join('\n'))
      .to.include('Row 9: "30-Kerala" is not a known Indian state')
      .and.include('Row 10: This is a total');
  });

  it('never quote a bank account in a problem', async () => {
    const { problems } = await read(
      'Code,Name,Email,A/c No,IFSC Code\nX-1,Lotus,x@d.example,12345678?,ZZZZ0000001',
    );
    expect(problems).to.deep.equal([
      { row: 2, column: 'accountNumber', message: 'must be 5 to 34 digits or letters' },
    ]);
  });
});
