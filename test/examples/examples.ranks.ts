import './basics.cases.js';
import './coordination.cases.js';
import './numerics.cases.js';
import './grids.cases.js';
import './opening-commands.cases.js';
import './sorting.cases.js';
