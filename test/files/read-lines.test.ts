import { expect } from 'chai';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { readLines } from '../../src/files/input/read-lines.ts';
import { SEEDED } from '../support/pure.ts';

async function linesIn(bytes, chunkSize, mostLength = 100) {
  const chunks = Array.from({ length: Math.ceil(bytes.length / chunkSize) }, (_chunk, index) =>
    bytes.subarray(index * chunkSize, (index + 1) * chunkSize),
  );
  const lines = [];
  for await (const { text } of readLines(chunks, mostLength)) lines.push(text);
  return lines;
}

describe('a file of lines', () => {
  it('reads the same in any encoding, with any line end, cut into chunks anywhere', async () => {
    const lines = ['{"a":"Café – €5"}', '', '{"b":"Zoë"}'];
    const encodings = fc.constantFrom('utf8', 'utf-16le', 'utf-16be', 'utf-32le', 'windows-1252');
    await fc.assert(
      fc.asyncProperty(
        encodings,
        fc.boolean(),
        fc.constantFrom('\n', '\r\n', '\r'),
        fc.integer({ min: 4, max: 40 }),
        async (encoding, addBOM, end, chunkSize) => {
          expect(await linesIn(iconv.encode(lines.join(end), encoding, { addBOM }), chunkSize)).to.deep.equal(
            lines,
          );
        },
      ),
      SEEDED,
    );
  });

  it('drops a line past the limit, and goes on', async () => {
    expect(await linesIn(Buffer.from(`a\n${'x'.repeat(50)}\nb`), 8, 10)).to.deep.equal(['a', null, 'b']);
  });
});
