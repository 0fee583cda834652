/** How each call is written, for one who has written it as in C or in mpi4py. */

/**
 * The parameters, and the calls that have them; `?` marks one that may be left out. The nonblocking
 * and persistent forms follow from the blocking one. A function, so that only a failure compiles it.
 */
export function shapeTable(): Record<string, string> {
  return {
    'buffer, dest, tag?': 'send bsend ssend rsend',
    'buffer, source?, tag?': 'recv',
    'source?, tag?': 'probe mprobe objects.recv',
    'source?, tag?, { signal }?': 'objects.irecv',
    'sendbuf, dest, recvbuf, source, { sendTag, recvTag }?': 'sendrecv',
    'buffer, dest, source, { sendTag, recvTag }?': 'sendrecvReplace',
    'buffer, partitions, dest, tag?, options?': 'psendInit',
    'buffer, partitions, source, tag?, options?': 'precvInit',
    'buffer, root': 'bcast',
    'sendbuf, recvbuf?, root': 'gather gatherv scatter scatterv',
    'sendbuf, recvbuf?':
      'allgather allgatherv alltoall alltoallv neighborAllgather neighborAlltoall',
    'sendbuf, recvbuf': 'alltoallw neighborAllgatherv neighborAlltoallv neighborAlltoallw',
    'sendbuf, recvbuf?, op, root': 'reduce',
    'sendbuf, recvbuf?, op': 'allreduce scan exscan reduceScatterBlock',
    'sendbuf, recvbuf?, counts, op': 'reduceScatter',
    'input, inout, op': 'reduceLocal',
    'value, dest, tag?, options?': 'objects.send objects.ssend',
    'value, dest, source, { sendTag, recvTag, trimViews }?': 'objects.sendrecv',
    'value, root, options?': 'objects.bcast objects.gather',
    'values, root, options?': 'objects.scatter',
    'value, combine, root, options?': 'objects.reduce',
    'value, combine, options?': 'objects.allreduce objects.scan objects.exscan',
    requests: 'waitall waitany waitsome testall testany testsome startall',
    'color, key?': 'split',
    'type, key?, options?': 'splitType',
    ranks: 'incl excl',
    'ranks, other': 'translateRanks',
    'localLeader, peer, remoteLeader, tag?': 'intercommCreate',
    'nodes, dims': 'dimsCreate',
    'dims, { periods, reorder }?': 'cartCreate',
    'dim, disp?': 'shift',
    'index, edges, { reorder }?': 'graphCreate',
    'sources, destinations, options?': 'distGraphCreateAdjacent',
    'sources, degrees, destinations, options?': 'distGraphCreate',
    'command, args, maxprocs, root?, options?': 'spawn',
    'count, blocklength, stride': 'vector hvector',
    'blocklengths, displacements': 'indexed hindexed',
    'blocklength, displacements': 'indexedBlock hindexedBlock',
    'blocklengths, displacements, types': 'Datatype.struct',
    '{ sizes, subsizes, starts, order? }': 'subarray',
    '{ size, rank, gsizes, distribs, dargs?, psizes, order? }': 'darray',
    'buffer, out, position?': 'pack packExternal',
    'packed, position, buffer': 'unpack unpackExternal',
    'count, type': 'packSize packExternalSize',
    'combine, { commutative }?': 'Op.create Op.elementwise',
    'comm, array, options?': 'Win.create',
    'comm, ArrayClass, length, options?': 'Win.allocate Win.allocateShared',
    'buffer, rank, offset?, { type, count }?': 'put get rput rget',
    'buffer, rank, offset, op, { type, count }?': 'accumulate raccumulate',
    'buffer, result, rank, offset, op, { type, count }?': 'getAccumulate rgetAccumulate',
    'value, result?, rank, offset, op': 'fetchAndOp',
    'value, compare, result?, rank, offset': 'compareAndSwap',
    'rank, kind?, assertions?': 'lock',
    'comm, path, { read, write, create }?': 'MpiFile.open',
    'disp, etype, filetype?, options?': 'setView',
    buffer: 'mrecv read readAll readShared readOrdered write writeAll writeShared writeOrdered',
    'offset, buffer': 'readAt readAtAll writeAt writeAtAll',
  };
}

let parametersByCall: Map<string, string> | undefined;

/** `buffer, dest, tag?`, or nothing for a call that has no other shape to be taken for. */
export function parametersOf(call: string): string | undefined {
  parametersByCall ??= new Map(
    Object.entries(shapeTable()).flatMap(([parameters, calls]) =>
      calls.split(' ').map((name) => [name, parameters] as const),
    ),
  );
  const blocking = call.replace(/(?<=^|\.)i|(Init|Begin)$/, '');
  // Only a blocking call allocates its result.
  return (
    parametersByCall.get(call) ?? parametersByCall.get(blocking)?.replace('recvbuf?', 'recvbuf')
  );
}

/** The sentences that show how `call` is written, after a space; or none. */
export function shapeOf(call: string): string {
  const parameters = parametersOf(call);
  if (parameters === undefined) return '';
  let buffer = /buf/.test(parameters) ? '{ data, count, type }' : '';
  if (/(gather|scatter|toall)v/.test(call)) buffer = '{ data, counts, displs, type }';
  if (/toallw/.test(call)) buffer = '{ data, counts, displs, types }';
  const counts = buffer && ` Counts and types, if needed, go in a buffer: ${buffer}.`;
  return ` The call is ${call}(${parameters}).${counts}`;
}
