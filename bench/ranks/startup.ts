/** As ../c/startup.c: after `import` and `init()` or, given `bare`, after nothing. */
const [mode, started] = process.argv.slice(2);
if (mode !== 'bare') (await import('node-mpi')).init();
const seconds = Number(process.hrtime.bigint() - BigInt(started)) / 1e9;
console.log(JSON.stringify({ seconds, bytes: process.memoryUsage.rss() }));

export {};
