import './creation.cases.js';
import './accesses.cases.js';
import './layouts.cases.js';
import './atomics.cases.js';
import './epochs.cases.js';
import './dynamic.cases.js';
import './lifetime.cases.js';
import './synonyms.cases.js';
