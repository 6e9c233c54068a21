import escape from 'escape-html';
import type { MailContent } from '../../domain/messages/mail.ts';
import { normalizeSpaces } from '../../domain/text.ts';

// Mail clients drop style sheets, so each element carries its own style.
const STYLES = {
  page: 'font:16px/1.5 system-ui,sans-serif;color:#1b2326;max-width:560px;margin:0 auto;padding:16px',
  quote: 'margin:16px 0;padding:4px 12px;border-left:3px solid #c5cdd0;white-space:pre-wrap',
  warning: 'margin:8px 0;padding:8px 12px;background:#fdf3dc;color:#6b4700',
  cell: 'padding:6px 0;border-bottom:1px solid #e2e7e9',
  button:
    'display:inline-block;padding:12px 20px;border-radius:6px;background:#0f5c73;color:#ffffff;text-decoration:none',
  footer: 'font-size:13px;color:#59666b',
};

function htmlOf({
  heading,
  paragraphs,
  quote,
  warnings = [],
  table,
  links = [],
  button,
  footer,
}: MailContent): string {
  const row = ([label, value]: [string, string], cell = 'td'): string =>
    `<tr><${cell} align="left" style="${STYLES.cell}">${escape(label)}</${cell}><${cell} align="right" style="${STYLES.cell}">${escape(value)}</${cell}></tr>`;
  return [
    `<!doctype html><html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width"></head><body><div style="${STYLES.page}">`,
    `<h1 style="font-size:20px">${escape(heading)}</h1>`,
    ...paragraphs.map((paragraph) => `<p>${escape(paragraph)}</p>`),
    quote ? `<blockquote style="${STYLES.quote}">${escape(quote)}</blockquote>` : '',
    ...warnings.map((warning) => `<p style="${STYLES.warning}">${escape(warning)}</p>`),
    table
      ? `<table width="100%" cellspacing="0">${table.rows.map((cells) => row(cells)).join('')}${row(table.total, 'th')}</table>`
      : '',
    ...links.map(
      ({ label, note, url }) => `<p><a href="${escape(url)}">${escape(label)}</a><br>${escape(note)}</p>`,
    ),
    `<p><a href="${escape(button.url)}" style="${STYLES.button}">${escape(button.label)}</a></p>`,
    `<p style="${STYLES.footer}">${escape(footer)}</p></div></body></html>`,
  ].join('\n');
}

function plainTextOf({
  paragraphs,
  quote,
  warnings = [],
  table,
  links = [],
  button,
  footer,
}: MailContent): string {
  return [
    ...paragraphs,
    quote?.replace(/^/gm, '> '),
    warnings.map((warning) => `! ${warning}`).join('\n'),
    table && [...table.rows, table.total].map((cells) => normalizeSpaces(cells.join(': '))).join('\n'),
    ...links.map(({ label, note, url }) => `${label}\n${note}\n${url}`),
    `${button.label}: ${button.url}`,
    footer,
  ]
    .filter(Boolean)
    .join('\n\n');
}

export const mailBodyOf = (content: MailContent): { text: string; html: string } => ({
  text: plainTextOf(content),
  html: htmlOf(content),
});
