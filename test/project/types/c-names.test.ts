import { readFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { collectCNames } from '../../../scripts/c-names/collect.js';
import { PAGE_PATH, renderPage } from '../../../scripts/c-names/page.js';

/** The functions that MPI textbooks teach. */
const CLASSIC = `
  Allgather Allgatherv Allreduce Alltoall Alltoallv Alltoallw Barrier Bcast Bsend Bsend_init
  Buffer_attach Buffer_detach Cancel Cart_coords Cart_create Cart_get Cart_rank Cart_sub
  Cartdim_get Comm_compare Comm_create Comm_free Comm_group Comm_rank Comm_set_errhandler
  Comm_size Comm_split Dims_create Finalize Gather Gatherv Get_count Get_elements Graph_create
  Graph_get Graph_neighbors Graph_neighbors_count Graphdims_get Group_difference Group_excl
  Group_free Group_incl Group_intersection Group_rank Group_size Group_translate_ranks Group_union
  Ibcast Ibsend Init Init_thread Intercomm_create Intercomm_merge Iprobe Irecv Ireduce Irsend
  Isend Isendrecv Issend Op_create Op_free Pack_size Probe Recv Recv_init Reduce Reduce_scatter
  Reduce_scatter_block Request_free Request_get_status Rsend Rsend_init Scan Scatter Scatterv Send
  Send_init Sendrecv Sendrecv_replace Ssend Ssend_init Start Startall Test Test_cancelled Testall
  Testany Testsome Topo_test Type_commit Type_contiguous Type_create_darray Wait Waitall Waitany
  Waitsome Wtime
`;

let names: Map<string, string[]>;
beforeAll(() => {
  names = collectCNames();
});

test("the table of C's names is current; `npm run docs:c-names` writes it", async () => {
  expect(readFileSync(PAGE_PATH, 'utf8')).toBe(await renderPage(names));
});

test('every function of classic MPI has a name here', () => {
  const classic = CLASSIC.trim().split(/\s+/);
  expect(classic.filter((name) => !names.has(`MPI_${name}`))).toEqual([]);
});

test('a method is listed once, under the class that introduces it', () => {
  expect(names.get('MPI_Sendrecv_replace')).toEqual(['Comm#sendrecvReplace']);
  expect(names.get('MPI_Scan_init')).toEqual(['Intracomm#scanInit']);
  expect(names.get('MPI_Waitall')).toEqual(['waitall']);
});
