import './access.cases.js';
import './errors.cases.js';
import './manipulation.cases.js';
import './views.cases.js';
