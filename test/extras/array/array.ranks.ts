import './layout.cases.js';
import './reductions.cases.js';
import './files.cases.js';
import './mistakes.cases.js';
