/** Signals the rank of another job that has this one's number. See ../signals.ts. */
import { signalLocalRanks } from '../signals.js';

const [id = '', signal = '', ...done] = process.argv.slice(2);
const own = process.env['PMI_RANK'] ?? '';
if (!done.includes(own)) signalLocalRanks(id, signal, (rank) => rank === own);
