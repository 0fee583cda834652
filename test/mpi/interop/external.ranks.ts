import './caching.cases.js';
import './decoding.cases.js';
import './error-classes.cases.js';
import './special-requests.cases.js';
