import { figure, type Result } from './results.ts';

const LEFT = 130;
const DECADE = 110;
const ROW = 20;

/** Bars on a logarithmic scale, as SVG. */
export function chartOf(results: Result[], title: string): string {
  const parts: string[] = [];
  const text = (x: number, y: number, words: string, more = ''): number =>
    parts.push(`<text x="${Math.round(x)}" y="${y}" ${more}>${words}</text>`);
  let y = 36;
  function bar(name: string, ms: number, colour: string): void {
    const width = Math.round(Math.max(2, (Math.log10(ms) + 0.3) * DECADE));
    y += ROW;
    text(LEFT - 8, y, name, 'text-anchor="end"');
    parts.push(`<rect x="${LEFT}" y="${y - 12}" width="${width}" height="15" rx="2" fill="${colour}"/>`);
    text(LEFT + width + 6, y, ms >= 60_000 ? 'stopped at 60 s' : `${figure(ms)} ms`);
  }
  text(12, 24, `${title} (logarithmic scale; shorter is faster)`, 'font-size="15" font-weight="bold"');
  results.forEach(({ work, bars }, index) => {
    if (!bars) return;
    if (results[index - 1]?.work !== work) {
      text(12, (y += ROW + 10), work, 'font-weight="bold"');
      bar('Claimflow', bars.ours, '#0f5c73');
    }
    bar(bars.way, bars.theirs, '#aab4c0');
  });
  const size = `width="820" height="${y + 18}"`;
  return `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="sans-serif" font-size="13" fill="#1c2430">\n<rect ${size} fill="#fff"/>\n${parts.join('\n')}\n</svg>\n`;
}
