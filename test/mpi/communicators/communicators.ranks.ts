import './groups.js';
import './constructors.js';
import './duplicates.js';
import './display.js';
import './intercommunicators.js';
import './topologies.js';
import './neighborhoods.js';
