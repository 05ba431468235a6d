import type { IBufferCell, Terminal } from "@xterm/headless";
import { chromium } from "playwright-core";

const BACKGROUND = "#16181f";
const FOREGROUND = "#d5d9e4";
const GRAY = "#7c8190";
const PALETTE = ["#2a2e3a", "#f2788f", "#9bd37a", "#e8c07a", "#7ea6f7", "#c19cf5", "#6fd0e0", "#d5d9e4"];

// At this size DejaVu Sans Mono's line-drawing characters meet on all sides.
const STYLE = `
  body { margin: 0; }
  section { display: inline-block; font-size: 0; }
  main { display: inline-block; padding: 14px; border-radius: 10px; background: ${BACKGROUND};
         font: 16.6px/19px "DejaVu Sans Mono", Menlo, Consolas, monospace; }
  div { display: flex; }
  span { flex: none; height: 19px; white-space: pre; }`;

/** The TUI uses the sixteen named colours only. */
const colorOf = (color: number) => (color === 8 ? GRAY : (PALETTE[color % 8] ?? FOREGROUND));

function cellHtml(cell: IBufferCell): string {
  const ink = cell.isFgDefault() ? FOREGROUND : colorOf(cell.getFgColor());
  const paper = cell.isBgDefault() ? BACKGROUND : colorOf(cell.getBgColor());
  const [front, back] = cell.isInverse() ? [paper, ink] : [ink, paper];
  const style = [
    `width:${cell.getWidth() * 10}px`,
    `color:${cell.isDim() ? `color-mix(in srgb, ${front} 55%, ${back})` : front}`,
    back === BACKGROUND ? "" : `background:${back}`,
    cell.isBold() ? "font-weight:bold" : "",
    cell.isUnderline() ? "text-decoration:underline" : "",
  ];
  return `<span style="${style.join(";")}">${Bun.escapeHTML(cell.getChars() || " ")}</span>`;
}

/** What the terminal shows now, cell by cell. */
export function screenHtml({ buffer, rows, cols }: Terminal): string {
  const lines = Array.from({ length: rows }, (_, row) => {
    const line = buffer.active.getLine(buffer.active.baseY + row);
    const cells = Array.from({ length: cols }, (_, column) => line?.getCell(column));
    return `<div>${cells.map((cell) => (cell ? cellHtml(cell) : "")).join("")}</div>`;
  });
  return `<main>${lines.join("")}</main>`;
}

/** Saves the HTML of one or more screens as a PNG file. */
export async function savePicture(html: string, path: string, scale = 2): Promise<void> {
  const names = ["chromium", "chromium-browser", "google-chrome"];
  const executablePath = process.env["CHROME_PATH"] ?? names.map((name) => Bun.which(name)).find(Boolean);
  if (!executablePath)
    throw new Error("No Chromium was found. Install it, or set CHROME_PATH to its program.");
  const browser = await chromium.launch({ executablePath });
  try {
    const page = await browser.newPage({ deviceScaleFactor: scale, viewport: { width: 1680, height: 900 } });
    await page.setContent(`<style>${STYLE}</style><section>${html}</section>`);
    const picture = await page.locator("section").screenshot({ omitBackground: true });
    // A terminal has few colours, so a palette shrinks the file at no visible cost.
    await Bun.write(path, await new Bun.Image(picture).png({ palette: true, compressionLevel: 9 }).bytes());
  } finally {
    await browser.close();
  }
}
