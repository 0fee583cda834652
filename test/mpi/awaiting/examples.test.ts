import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PNG } from 'pngjs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { mpis, runProgram } from '../../support/index.js';

const run = (name: string, ranks: number, args: string, signal?: AbortSignal) =>
  runProgram(mpis[0], `dist/examples/async/${name}.js`, { ranks, args: args.split(' '), signal });

async function listening() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  return { server, port: server.address().port };
}

test('the Mandelbrot picture has the known area, and is the same on any number of ranks', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'mandelbrot-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const pictures = [];
  for (const ranks of [1, 3]) {
    const out = join(folder, `${ranks}.png`);
    const job = await run('mandelbrot', ranks, `--width 240 --height 180 --out ${out}`);
    expect(job.code).toBe(0);
    expect(job.stderr).toMatch(/\[#+\] 100% 180 rows/);
    expect(Number(/an area of (\S+)/.exec(job.stdout)[1])).toBeCloseTo(1.5066, 1);
    pictures.push(PNG.sync.read(readFileSync(out)));
  }
  expect(pictures[0]).toMatchObject({ width: 240, height: 180 });
  expect(pictures[1].data.equals(pictures[0].data)).toBe(true);
});

test('rank 0 answers over HTTP while every rank computes', async () => {
  const { server, port } = await listening();
  await server[Symbol.asyncDispose]();
  const stop = new AbortController();
  const job = run('live-progress', 2, `--darts 1e13 --port ${port}`, stop.signal);
  onTestFinished(async () => {
    stop.abort();
    await job.catch(() => {});
  });
  const get = (path: string) => fetch(`http://127.0.0.1:${port}${path}`);
  const progressBeyond = (earlier: number[]) =>
    vi.waitFor(async () => {
      const progress = await (await get('/progress')).json();
      earlier.forEach((fraction, rank) =>
        expect(progress.fractions[rank]).toBeGreaterThan(fraction),
      );
      return progress;
    }, 60_000);
  const { fractions, pi } = await progressBeyond((await progressBeyond([0, 0])).fractions);
  expect(Math.max(...fractions)).toBeLessThan(1);
  expect(pi).toBeCloseTo(Math.PI, 1);
  expect(await (await get('/')).text()).toContain('<title>Darts</title>');
  expect((await get('/other')).status).toBe(404);
});

test('the watched job ends by itself with its estimate', async () => {
  const job = await run('live-progress', 2, '--darts 300000');
  expect(job).toMatchObject({ code: 0, stderr: '' });
  expect(Number(/π ≈ (\S+) from 600000 darts/.exec(job.stdout)[1])).toBeCloseTo(Math.PI, 1);
});

test('a port that is taken gets one message', async () => {
  const { server, port } = await listening();
  onTestFinished(() => server[Symbol.asyncDispose]());
  const job = await run('live-progress', 2, `--port ${port}`);
  expect(job.code).toBe(2);
  expect(job.stderr.match(/EADDRINUSE/g)).toHaveLength(1);
});
