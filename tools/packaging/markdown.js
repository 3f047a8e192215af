import { readFileSync } from 'node:fs';

/** Splits a page into its fenced code blocks, each with the line of its first code, and its prose with the code blanked. */
export function readPage(file) {
  const blocks = [];
  let open;
  const prose = readFileSync(file, 'utf8')
    .split(/\r?\n/)
    .map((text, at) => {
      const [, indent, fence, info] = /^(\s*)(`{3,})(.*)$/.exec(text) ?? [];
      if (!open && !fence) return text;
      if (!open) open = { indent: indent.length, fence, info: info.trim(), line: at + 2, lines: [] };
      else if (fence?.startsWith(open.fence) && !info.trim()) {
        blocks.push({ info: open.info, line: open.line, code: `${open.lines.join('\n')}\n` });
        open = undefined;
      } else open.lines.push(text.slice(open.indent));
      return '';
    });
  if (open) throw new Error(`${file}:${open.line - 1}: this code block is never closed.`);
  return { blocks, prose };
}
