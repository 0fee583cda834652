/** What a `*.test.ts` file needs to run jobs. Rank programs import `ranks.js` instead. */
export { bundle, compileC, pathOf } from './compile.js';
export { LOCAL_ENVIRONMENT, runCommands, runMixed, runProgram } from './jobs.js';
export { checkedMode, isOneOf, mpis } from './mpis.js';
export type { TestMpi } from './mpis.js';
export { describeRanks } from './suite.js';
export { librariesWith, quietWindows, suffers } from './versions.js';
