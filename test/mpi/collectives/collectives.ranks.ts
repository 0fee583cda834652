import './rules.js';
import './serial-models.js';
import './predefined-ops.js';
import './user-ops.js';
