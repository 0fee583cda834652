/** On two ranks: what an idle await costs, how soon it wakes, and what a busy one does to timers. */
import { setTimeout as sleep } from 'node:timers/promises';
import { init } from 'node-mpi';

const IDLE_MS = [3000, ...Array.from({ length: 9 }, (_, i) => 250 + i)];
const BUSY_MS = 2000;
const TIMER_MS = 10;

const world = init();
const peer = 1 - world.rank;
const ball = new Float64Array(1);

/** Rank 0's share of a core over the wait; on rank 1, the seconds until the answer came. */
async function idle(milliseconds: number): Promise<number> {
  world.barrier();
  if (world.rank === 0) {
    const [cpu, start] = [process.cpuUsage(), performance.now()];
    await world.irecv(ball, peer);
    world.send(ball, peer);
    const { user, system } = process.cpuUsage(cpu);
    return (user + system) / 1000 / (performance.now() - start);
  }
  await sleep(milliseconds);
  const start = performance.now();
  world.send(ball, peer);
  world.recv(ball, peer);
  return (performance.now() - start) / 1000;
}

/** The most seconds by which this rank's timer was late. */
async function busy(): Promise<number> {
  let worst = 0;
  let due = performance.now() + TIMER_MS;
  const timer = setInterval(() => {
    worst = Math.max(worst, performance.now() - due);
    due = performance.now() + TIMER_MS;
  }, TIMER_MS);
  const end = performance.now() + BUSY_MS;
  for (ball[0] = 1; ball[0] === 1;) {
    if (world.rank === 0) await world.isend(ball.fill(performance.now() < end ? 1 : 0), peer);
    await world.irecv(ball, peer);
    if (world.rank === 1) await world.isend(ball, peer);
  }
  clearInterval(timer);
  return Math.max(worst, performance.now() - due) / 1000;
}

const waits: number[] = [];
for (const milliseconds of IDLE_MS) waits.push(await idle(milliseconds));
world.barrier();
const lateness = world.objects.allreduce(await busy(), Math.max);
const answer = world.objects.bcast(Math.max(...waits), 1);
if (world.rank === 0) console.log(JSON.stringify({ idleShare: waits[0], answer, lateness }));
