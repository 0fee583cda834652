/** What other code in the process shares with the binding. */
import './fortran.js';

export * from './error-classes.js';
