/** What the binding provides whether or not the library has it. */

/** Functions that the binding provides on every library, without calling the one of that name. */
export const EMULATED: ReadonlySet<string> = new Set([
  'MPI_Comm_call_errhandler',
  'MPI_Comm_create_errhandler',
  'MPI_Comm_get_errhandler',
  'MPI_Errhandler_free',
  'MPI_File_call_errhandler',
  'MPI_File_create_errhandler',
  'MPI_File_f2c',
  'MPI_File_get_amode',
  'MPI_File_get_errhandler',
  'MPI_Finalized',
  'MPI_Get_count',
  'MPI_Get_elements',
  'MPI_Get_library_version',
  'MPI_Get_version',
  'MPI_Init',
  'MPI_Isendrecv',
  'MPI_Isendrecv_replace',
  'MPI_Op_commutative',
  'MPI_Op_free',
  'MPI_Request_get_status',
  'MPI_Startall',
  'MPI_Test_cancelled',
  'MPI_Testall',
  'MPI_Testany',
  'MPI_Type_get_true_extent',
  'MPI_Type_size',
  'MPI_Waitany',
]);

/** Those that are made of a function which not every library has, with that function. */
export const MADE_OF: ReadonlyMap<string, string> = new Map([
  ['MPI_Session_call_errhandler', 'MPI_Session_init'],
  ['MPI_Session_create_errhandler', 'MPI_Session_init'],
  ['MPI_Session_get_errhandler', 'MPI_Session_init'],
  ['MPI_Session_set_errhandler', 'MPI_Session_init'],
]);

/** Functions that take counts above 2^31 here, whether or not the library has their `_c` form. */
export const ANY_COUNT = new RegExp(
  `^MPI_I?(${[
    '[bsr]?send|m?recv|sendrecv(_replace)?',
    'bcast|scatter|(neighbor_)?((all)?gather|alltoallw?)',
    'file_i?(read|write)(_at|_shared)?|file_(read|write)((_at)?_all|_ordered)(_begin)?',
    'file_get_type_extent',
    '(all)?reduce|(ex)?scan|reduce_local',
    '(un)?pack|pack_size|type_(contiguous|size|get_(true_)?extent)|get_(count|elements)',
  ].join('|')})(_init)?$`,
  'i',
);
