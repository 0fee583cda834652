import './rules.js';
import './serial-models.js';
import './layouts.js';
import './short-forms.js';
import './predefined-ops.js';
import './user-ops.js';
