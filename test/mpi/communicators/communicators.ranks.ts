import './groups.js';
import './constructors.js';
import './intercommunicators.js';
import './topologies.js';
import './neighborhoods.js';
