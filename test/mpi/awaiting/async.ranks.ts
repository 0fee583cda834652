// One program for the three chapters, which share their launches.
import './requests.cases.js';
import '../../extras/objects/messages.cases.js';
import '../../extras/objects/collectives.cases.js';
import '../../extras/objects/classes.cases.js';
import '../../extras/pool/pool.cases.js';
import '../../extras/pool/calls.cases.js';
