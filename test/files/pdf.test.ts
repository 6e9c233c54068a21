import { expect } from 'chai';
import { finishPdf, newPdf, table, write } from '../../src/files/pdf/layout.ts';

const NAMES = {
  Devanagari: 'श्रीकृष्ण द्विवेदी',
  Bengali: 'সৌম্য চক্রবর্তী',
  Gujarati: 'હર્ષદ પટેલ',
  Gurmukhi: 'ਗੁਰਪ੍ਰੀਤ ਸਿੰਘ ਢਿੱਲੋਂ',
  Oriya: 'ଲକ୍ଷ୍ମୀ ମହାନ୍ତି',
  Tamil: 'முருகன் செல்வம்',
  Telugu: 'శ్రీనివాస్ రెడ్డి',
  Kannada: 'ಶ್ರೀಕಾಂತ್ ಹೆಗ್ಡೆ',
  Malayalam: 'ഉണ്ണികൃഷ്ണൻ നായർ',
};

describe('a PDF', () => {
  it('has a glyph for every letter of nine Indian scripts, mixed in one line, and keeps within its margins', async () => {
    const pdf = newPdf('Names');
    const drawn = [];
    const draw = pdf.text.bind(pdf);
    pdf.text = (text, left, ...rest) => {
      drawn.push({
        text,
        lacks: [...text].filter((letter) => !pdf._font.font.hasGlyphForCodePoint(letter.codePointAt(0))),
        right: left + pdf.widthOfString(text),
      });
      return draw(text, left, ...rest);
    };
    const line = `${Object.values(NAMES).join(', ')} ₹5 ${'W'.repeat(200)}`;
    for (const bold of [false, true]) write(pdf, line, { bold });
    table(pdf, [{ title: 'Name', width: 200 }], [[line]]);
    const bytes = (await finishPdf(pdf, NAMES.Tamil)).toString('latin1');
    const letters = drawn.map(({ text }) => text).join('');
    for (const word of [...Object.values(NAMES).flatMap((name) => name.split(' ')), '₹5'])
      expect(letters).to.include(word);
    expect(drawn.flatMap(({ lacks }) => lacks)).to.deep.equal([]);
    expect(Math.max(...drawn.map(({ right }) => right))).to.be.below(pdf.page.width - 50);
    for (const script of Object.keys(NAMES)) expect(bytes).to.include(`NotoSans${script}-Bold`);
  });
});
