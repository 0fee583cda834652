// Traces the solver, and draws a few of its iterations as the picture in docs/debugging.md.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runRanks } from '../lib/testing/index.js';
import { root } from './addons.js';

interface TraceEvent {
  name: string;
  ph: string;
  tid: number;
  ts: number;
  dur: number;
  id: number;
}

const RANKS = 4;
const ITERATIONS = 2;
const [WIDTH, LEFT, TOP, ROW, BAR] = [880, 60, 34, 48, 22];
const BOTTOM = TOP + RANKS * ROW;
const COLORS: Record<string, string> = {
  'DistArray.iexchange': '#009e73',
  'HaloExchange.wait': '#e69f00',
  allreduce: '#56b4e9',
};
const COMPUTING = '#e4e4e4';

async function traceSolver(): Promise<TraceEvent[]> {
  const path = join(root, 'build/timeline.json');
  const { code, stderr } = await runRanks(join(root, 'dist/examples/solver.js'), {
    ranks: RANKS,
    args: ['--n', '200'],
    env: { NODE_MPI_TRACE: path },
  });
  process.stderr.write(stderr);
  if (code !== 0) throw new Error(`The solver ended with code ${code}.`);
  return (JSON.parse(readFileSync(path, 'utf8')) as { traceEvents: TraceEvent[] }).traceEvents;
}

/** The quickest iterations are those that the rest of the machine disturbed least. */
function chooseSpan(events: TraceEvent[]): [from: number, to: number] {
  const starts = events
    .filter(({ name, tid }) => name === 'DistArray.iexchange' && tid === 1)
    .map(({ ts }) => ts);
  const spans = starts.slice(ITERATIONS).map((end, i): [number, number] => [starts[i], end]);
  return spans.reduce((best, span) => (span[1] - span[0] < best[1] - best[0] ? span : best));
}

function draw(events: TraceEvent[], [from, to]: [number, number]): string {
  const x = (time: number): number => {
    const share = Math.min(Math.max((time - from) / (to - from), 0), 1);
    return Math.round(10 * (LEFT + share * (WIDTH - LEFT - 20))) / 10;
  };
  const y = (tid: number): number => TOP + (tid - 1) * ROW;
  const box = (left: number, top: number, width: number, height: number, fill: string): string =>
    `<rect x="${left}" y="${top}" width="${Math.max(width, 1).toFixed(1)}" height="${height}" fill="${fill}"/>`;
  const text = (left: number, top: number, words: string): string =>
    `<text x="${left}" y="${top}">${words}</text>`;

  const parts = [box(0, 0, WIDTH, BOTTOM + 10, '#fff')];
  Object.entries({ computing: COMPUTING, ...COLORS }).forEach(([name, fill], i) => {
    parts.push(box(LEFT + 160 * i, 8, 12, 12, fill), text(LEFT + 160 * i + 17, 18, name));
  });
  for (let tid = 1; tid <= RANKS; tid++) {
    parts.push(
      text(8, y(tid) + 15, `rank ${tid - 1}`),
      box(LEFT, y(tid), x(to) - LEFT, BAR, COMPUTING),
    );
  }
  for (const { name, ph, tid, ts, dur } of events) {
    if (ph !== 'X' || ts + dur < from || ts > to) continue;
    parts.push(box(x(ts), y(tid), x(ts + dur) - x(ts), BAR, COLORS[name]));
  }
  const shown = events.filter(({ ts }) => ts >= from && ts < to);
  for (const start of shown.filter(({ ph }) => ph === 's')) {
    const end = shown.find(({ ph, id }) => ph === 'f' && id === start.id);
    if (end === undefined) continue;
    const [leaves, arrives] = end.tid > start.tid ? [BAR, 0] : [0, BAR];
    const path = `M${x(start.ts)} ${y(start.tid) + leaves}L${x(end.ts)} ${y(end.tid) + arrives}`;
    parts.push(`<path d="${path}" stroke="#333" marker-end="url(#head)"/>`);
  }
  const step = 10 ** Math.floor(Math.log10((to - from) / 2));
  for (let time = 0; time < 0.96 * (to - from); time += step * ((to - from) / step > 10 ? 2 : 1)) {
    parts.push(
      box(x(from + time), BOTTOM - 20, 1, 6, '#333'),
      text(x(from + time), BOTTOM, `${time} µs`),
    );
  }
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${BOTTOM + 10}" font-family="sans-serif" font-size="12">`,
    '<marker id="head" viewBox="0 0 8 6" refX="8" refY="3" markerWidth="8" markerHeight="6" orient="auto"><path d="M0 0L8 3L0 6z" fill="#333"/></marker>',
    ...parts,
    '</svg>\n',
  ].join('\n');
}

const events = await traceSolver();
writeFileSync(join(root, 'docs/debugging/timeline.svg'), draw(events, chooseSpan(events)));
