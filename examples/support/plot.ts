/** Line charts with two logarithmic axes, as SVG. */
import { range } from './arrays.js';

export interface Chart {
  title: string;
  xLabel: string;
  xs: number[];
  /** For each line's name, its value at each of `xs`. All values are positive. */
  lines: Record<string, number[]>;
}

const WIDTH = 720;
const HEIGHT = 360;
const FRAME = { left: 80, right: 580, top: 40, bottom: 310 };
const COLORS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00'];

/** An axis over the whole powers of ten around `values`, drawn from pixel `from` to pixel `to`. */
function logAxis(values: number[], from: number, to: number) {
  const low = Math.floor(Math.log10(Math.min(...values)));
  const decades = Math.max(1, Math.ceil(Math.log10(Math.max(...values))) - low);
  return {
    ticks: range(decades + 1).map((decade) => Number(`1e${low + decade}`)),
    place: (value: number) =>
      Math.round(from + ((Math.log10(value) - low) / decades) * (to - from)),
  };
}

function label(x: number, y: number, anchor: string, text: string | number, color = 'black') {
  return `<text x="${x}" y="${y}" text-anchor="${anchor}" fill="${color}">${text}</text>`;
}

function drawChart({ title, xLabel, xs, lines }: Chart): string[] {
  const { left, right, top, bottom } = FRAME;
  const x = logAxis(xs, left, right);
  const y = logAxis(Object.values(lines).flat(), bottom, top);
  return [
    label((left + right) / 2, top - 15, 'middle', title),
    label((left + right) / 2, bottom + 40, 'middle', xLabel),
    ...x.ticks.flatMap((tick) => [
      `<path d="M${x.place(tick)} ${top}V${bottom}" stroke="#ddd"/>`,
      label(x.place(tick), bottom + 18, 'middle', tick),
    ]),
    ...y.ticks.flatMap((tick) => [
      `<path d="M${left} ${y.place(tick)}H${right}" stroke="#ddd"/>`,
      label(left - 8, y.place(tick) + 4, 'end', tick),
    ]),
    ...Object.entries(lines).flatMap(([name, ys], index) => {
      const color = COLORS[index % COLORS.length];
      const points = ys.map((value, i) => `${x.place(xs[i])},${y.place(value)}`).join(' ');
      return [
        `<polyline points="${points}" fill="none" stroke="${color}" stroke-width="2"/>`,
        label(right + 20, top + 10 + 20 * index, 'start', name, color),
      ];
    }),
  ];
}

/** An SVG picture of `charts`, one below the other. */
export function plotCharts(charts: Chart[]): string {
  const size = `width="${WIDTH}" height="${HEIGHT * charts.length}"`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="sans-serif" font-size="13">`,
    `<rect ${size} fill="white"/>`,
    ...charts.flatMap((chart, index) => [
      `<g transform="translate(0 ${HEIGHT * index})">`,
      ...drawChart(chart),
      '</g>',
    ]),
    '</svg>\n',
  ].join('\n');
}
