import './connecting.js';
import './sessions.js';
import './unsupported.js';
