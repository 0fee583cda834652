// Rank 1: receives structs from a Node rank, changes every field and sends them back.
#include <assert.h>
#include <mpi.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
  int8_t charge;
  double mass;
  int16_t kind;
  int64_t id;
  float spin;
} Particle;

enum { kFields = 5, kParticles = 3 };

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  const int lengths[kFields] = {1, 1, 1, 1, 1};
  const MPI_Aint offsets[kFields] = {offsetof(Particle, charge), offsetof(Particle, mass),
                                     offsetof(Particle, kind), offsetof(Particle, id),
                                     offsetof(Particle, spin)};
  const MPI_Datatype types[kFields] = {MPI_INT8_T, MPI_DOUBLE, MPI_INT16_T, MPI_INT64_T, MPI_FLOAT};
  MPI_Datatype fields, type;
  MPI_Type_create_struct(kFields, lengths, offsets, types, &fields);
  MPI_Type_create_resized(fields, 0, sizeof(Particle), &type);
  MPI_Type_commit(&type);

  // As raw bytes too, which agree only if both languages lay the struct out alike.
  Particle particles[kParticles], raw[kParticles];
  MPI_Recv(particles, kParticles, type, 0, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
  MPI_Recv(raw, sizeof raw, MPI_BYTE, 0, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
  for (int i = 0; i < kParticles; i++) {
    Particle* p = &particles[i];
    assert(p->charge == -i && p->mass == i + 0.25 && p->kind == 300 + i);
    assert(p->id == (INT64_C(1) << 60) + i && p->spin == 0.5F);
    assert(raw[i].charge == p->charge && raw[i].mass == p->mass && raw[i].kind == p->kind);
    assert(raw[i].id == p->id && raw[i].spin == p->spin);
    *p = (Particle){p->charge - 1, p->mass * 2, -p->kind, -p->id, -p->spin};
  }
  MPI_Send(particles, kParticles, type, 0, 0, MPI_COMM_WORLD);

  struct {
    double value;
    int index;
  } pairs[2] = {{1.5, 1}, {9.5, 1}};
  MPI_Allreduce(MPI_IN_PLACE, pairs, 2, MPI_DOUBLE_INT, MPI_MAXLOC, MPI_COMM_WORLD);
  assert(pairs[0].value == 2.5 && pairs[0].index == 0 && pairs[1].index == 1);

  MPI_Type_free(&fields);
  MPI_Type_free(&type);
  MPI_Finalize();
  return 0;
}
