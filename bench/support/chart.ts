const ROW = 22;
const LEFT = 190;
const PLOT = 440;
const LARGEST = 4;

/** A bar chart of ratios, in SVG. Bars past four times the base are cut, and labelled with their value. */
export function barChart(title: string, bars: { label: string; ratio: number; ours: boolean }[]): string {
  const height = 50 + bars.length * ROW;
  const rows = bars.map(({ label, ratio, ours }, index) => {
    const y = 38 + index * ROW;
    const width = Math.round((Math.min(ratio, LARGEST) / LARGEST) * PLOT);
    return (
      `<text x="${LEFT - 8}" y="${y + 13}" text-anchor="end">${label}</text>` +
      `<rect x="${LEFT}" y="${y}" width="${width}" height="16" fill="${ours ? "#2563eb" : "#9ca3af"}"/>` +
      `<text x="${LEFT + width + 6}" y="${y + 13}">${ratio.toFixed(2)}${ratio > LARGEST ? " (cut)" : ""}</text>`
    );
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="720" height="${height}" font-family="sans-serif" font-size="13">`,
    `<rect width="100%" height="100%" fill="#fff"/><text x="12" y="22" font-weight="bold">${title}</text>`,
    ...rows,
    "</svg>\n",
  ].join("\n");
}
