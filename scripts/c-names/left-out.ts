/** The standard's functions that node-mpi has no name for, and why. */
import { cNames } from './standard.js';

const REASONS: readonly (readonly [reason: string, functions: string])[] = [
  [
    'Deprecated. Use the attributes of `Comm`.',
    'Attr_delete Attr_get Attr_put Keyval_create Keyval_free',
  ],
  [
    'Deprecated. The form without `_x` takes any size.',
    `Get_elements_x Status_set_elements_x Type_get_extent_x Type_get_true_extent_x Type_size_x`,
  ],
  [
    'Fortran only.',
    `F_sync_reg Sizeof Status_c2f Status_c2f08 Status_f082c Status_f082f Status_f2c Status_f2f08
     Type_create_f90_complex Type_create_f90_integer Type_create_f90_real`,
  ],
  ["For Fortran's kinds. Here each size has a name, such as `INT32`.", 'Type_match_size'],
  [
    'An info is a plain object of strings.',
    `Info_c2f Info_create Info_delete Info_dup Info_f2c Info_free Info_get Info_get_nkeys
     Info_get_nthkey Info_get_string Info_get_valuelen Info_set`,
  ],
  ['`environmentInfo()` gives the same after `init()`.', 'Info_create_env'],
  ['An error handler is a JavaScript function.', 'Errhandler_c2f Errhandler_f2c Errhandler_free'],
  ['An address is a number: use + and -.', 'Aint_add Aint_diff'],
  ["Typed arrays own their memory; `Win.allocate` gives MPI's.", 'Alloc_mem Free_mem'],
  [
    'Part of it lives in JavaScript, so other code could not use the handle safely.',
    'Message_c2f Message_f2c Op_c2f Op_f2c Request_c2f Request_f2c',
  ],
  ['Other code opens a session of its own, or takes a communicator.', 'Session_c2f Session_f2c'],
  [
    "It takes callbacks that convert raw memory. Portable files use `'external32'`.",
    'Register_datarep',
  ],
];

export const LEFT_OUT = REASONS.map(([reason, words]) => ({ reason, functions: cNames(words) }));
