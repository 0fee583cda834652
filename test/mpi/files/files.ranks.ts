import './access.cases.js';
import './end-of-file.cases.js';
import './errors.cases.js';
import './manipulation.cases.js';
import './views.cases.js';
