import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { expect } from 'chai';
import { zipSync } from 'fflate';
import { bytesSource } from '../../src/files/input/source.ts';
import { checkedUpload } from '../../src/files/input/upload-types.ts';

async function typeOf(content) {
  const { bytes, contentType } = checkedUpload(bytesSource(Buffer.from(content)).chunks());
  return buffer(bytes).then(contentType, ({ refusal }) => refusal.code);
}

const zipOf = (...names) =>
  zipSync(Object.fromEntries(names.map((name) => [name, randomBytes(600_000)])), { level: 0 });

describe('an attachment', () => {
  it('is accepted as phones and offices make it', async () => {
    for (const [content, type] of [
      [readFileSync('test/fixtures/files/photo.heic'), 'image/heic'],
      [readFileSync('test/fixtures/files/old.xls'), 'ms-excel'],
      ['Received: by mail\r\nFrom: a@b.example\r\n\r\nApproved', 'rfc822'],
      ['\ufeff\r\n\r\n%PDF-1.7\n', 'pdf'],
      [zipOf('xl/media/1.png', 'xl/media/2.png', 'xl/workbook.xml', '[Content_Types].xml'), 'spreadsheetml'],
      [
        zipOf('word/media/1.png', 'word/media/2.png', 'word/document.xml', '[Content_Types].xml'),
        'wordprocessingml',
      ],
    ])
      expect(await typeOf(content)).to.include(type);
  });

  it('is refused as a plain zip file, a page, a note or a workbook with macros', async () => {
    for (const content of [
      zipOf('a.txt'),
      '<html>%PDF-1.7',
      'Note: hello',
      zipOf('xl/workbook.xml', 'xl/vbaProject.bin'),
    ])
      expect(await typeOf(content)).to.equal('UNSUPPORTED_FILE');
  });
});
