import { init } from 'node-mpi';

process.dlopen({ exports: {} }, process.argv[2]);
init().barrier();
