/** The HTTP side of live-progress.ts: a page at `/`, and its numbers at `/progress`. */
import { createServer, type Server } from 'node:http';

export interface Tally {
  thrown: number;
  hits: number;
}

export interface Progress {
  /** From 0 to 1, by rank. */
  fractions: number[];
  /** `null` before the first report. */
  pi: number | null;
}

export function summarize(tallies: readonly Tally[], dartsEach: number): Progress {
  const total = (key: keyof Tally) => tallies.reduce((sum, tally) => sum + tally[key], 0);
  return {
    fractions: tallies.map(({ thrown }) => thrown / dartsEach),
    pi: total('thrown') > 0 ? (4 * total('hits')) / total('thrown') : null,
  };
}

const PAGE = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<title>Darts</title>
<style>body { font: 16px system-ui; margin: 2em } progress { width: 24em }</style>
<h1>π ≈ <span id="pi">?</span></h1>
<ol id="ranks" start="0"></ol>
<p id="state">Running.</p>
<script type="module">
  const [pi, ranks, state] = ['pi', 'ranks', 'state'].map((id) => document.getElementById(id));
  try {
    for (;;) {
      const progress = await (await fetch('/progress')).json();
      pi.textContent = progress.pi?.toFixed(7) ?? '?';
      ranks.innerHTML = progress.fractions.map((f) => \`<li><progress value="\${f}"></progress>\`).join('');
      await new Promise((resolve) => setTimeout(resolve, 200));
    }
  } catch {
    state.textContent = 'The job has ended.';
  }
</script>
`;

export function progressServer(progress: () => Progress): Server {
  return createServer((request, response) => {
    const reply = (status: number, type: string, body: string) =>
      response.writeHead(status, { 'content-type': `${type}; charset=utf-8` }).end(body);
    if (request.url === '/') reply(200, 'text/html', PAGE);
    else if (request.url === '/progress')
      reply(200, 'application/json', JSON.stringify(progress()));
    else reply(404, 'text/plain', 'Try / or /progress.\n');
  });
}
