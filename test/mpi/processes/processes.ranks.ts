import './connecting.js';
import './scoped-buffers.js';
import './sessions.js';
import './unsupported.js';
