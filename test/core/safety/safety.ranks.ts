import './fuzzing.js';
import './overflow.js';
import './pending-memory.js';
import './reused-arrays.js';
import './reused-calls.js';
