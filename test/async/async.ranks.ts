// One program for the three chapters, which share their launches.
import './requests.cases.js';
import '../objects/messages.cases.js';
import '../objects/collectives.cases.js';
import '../pool/pool.cases.js';
