import './buffers.js';
import './errors.js';
import './point-to-point.js';
import './send-modes.js';
import './probes.js';
import './requests.js';
