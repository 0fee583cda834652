// Datatype constructors. Their arguments were checked in lib/mpi/datatypes/constructors.ts.
#include <algorithm>

#include "core/entry.h"
#include "mpi/datatypes/making.h"
#include "mpi/datatypes/stand_ins.h"
#include "vendors/fault.h"

namespace node_mpi {

Type::Type(MPI_Datatype derived) : handle(derived) {
  check(MPI_Type_commit(&handle));
  measure();
}

Type::Type(MPI_Datatype predefined, int alignment, Integer integer)
    : handle(predefined), derived(false), alignment(alignment), integer(integer) {
  measure();
}

Type::~Type() {
  if (derived) MPI_Type_free(&handle);
}

void Type::measure() {
  MPI_Count measures[5] = {};
  check(MPI_Type_size_x(handle, &measures[0]));
  check(MPI_Type_get_extent_x(handle, &measures[1], &measures[2]));
  // Libraries give an empty type whatever true bounds their search for them began with.
  if (measures[0] > 0) check(MPI_Type_get_true_extent_x(handle, &measures[3], &measures[4]));
  size = measures[0];
  lb = measures[1];
  extent = measures[2];
  trueLb = measures[3];
  trueExtent = measures[4];
  dense = trueLb == 0 && size == extent && size == trueExtent;
}

namespace {

const LibraryFault strideOfMinusOne("strideOfMinusOne");

using Ints = const std::vector<int>&;
using Addresses = const std::vector<MPI_Aint>&;

template <class Constructor, class... Args>
int add(Constructor constructor, Args... args) {
  return table<Type>.add(makeType(constructor, args...));
}

template <class T>
void addPredefined(MPI_Datatype handle) {
  Integer integer = Integer::kNo;
  if (std::is_integral_v<T>) integer = std::is_signed_v<T> ? Integer::kSigned : Integer::kUnsigned;
  table<Type>.add(std::make_shared<Type>(handle, alignof(T), integer));
}

template <class T>
struct Holding {
  T value;
};

// In the order of lib/core/types/predefined.ts.
const OnInit predefined([] {
  addPredefined<Holding<char>>(MPI_BYTE);
  addPredefined<Holding<char>>(MPI_PACKED);
  addPredefined<Holding<char>>(MPI_CHAR);
  addPredefined<Holding<wchar_t>>(MPI_WCHAR);
  addPredefined<Holding<bool>>(MPI_C_BOOL);
  addPredefined<int8_t>(MPI_INT8_T);
  addPredefined<uint8_t>(MPI_UINT8_T);
  addPredefined<int16_t>(MPI_INT16_T);
  addPredefined<uint16_t>(MPI_UINT16_T);
  addPredefined<int32_t>(MPI_INT32_T);
  addPredefined<uint32_t>(MPI_UINT32_T);
  addPredefined<int64_t>(MPI_INT64_T);
  addPredefined<uint64_t>(MPI_UINT64_T);
  addPredefined<signed char>(MPI_SIGNED_CHAR);
  addPredefined<unsigned char>(MPI_UNSIGNED_CHAR);
  addPredefined<short>(MPI_SHORT);
  addPredefined<unsigned short>(MPI_UNSIGNED_SHORT);
  addPredefined<int>(MPI_INT);
  addPredefined<unsigned>(MPI_UNSIGNED);
  addPredefined<long>(MPI_LONG);
  addPredefined<unsigned long>(MPI_UNSIGNED_LONG);
  addPredefined<long long>(MPI_LONG_LONG);
  addPredefined<unsigned long long>(MPI_UNSIGNED_LONG_LONG);
  addPredefined<MPI_Aint>(MPI_AINT);
  addPredefined<MPI_Offset>(MPI_OFFSET);
  addPredefined<MPI_Count>(MPI_COUNT);
  addPredefined<float>(MPI_FLOAT);
  addPredefined<double>(MPI_DOUBLE);
  addPredefined<long double>(MPI_LONG_DOUBLE);
  addPredefined<float>(MPI_C_FLOAT_COMPLEX);
  addPredefined<double>(MPI_C_DOUBLE_COMPLEX);
  addPredefined<long double>(MPI_C_LONG_DOUBLE_COMPLEX);
  addPredefined<float>(MPI_FLOAT_INT);
  addPredefined<double>(MPI_DOUBLE_INT);
  addPredefined<Holding<long>>(MPI_LONG_INT);
  addPredefined<Holding<int>>(MPI_2INT);
  addPredefined<Holding<int>>(MPI_SHORT_INT);
  addPredefined<long double>(MPI_LONG_DOUBLE_INT);
});

// A library may print a warning for each type that is left.
const OnFinalize freeAll([] { table<Type>.clear(); });

std::vector<int64_t> typeMeasures(const Type& type) {
  return {type.size, type.lb, type.extent, type.trueLb, type.trueExtent};
}

int typeDup(const Type& old) { return add(MPI_Type_dup, old.handle); }

// Takes over `draft`, which is `count` blocks of `old`, `stride` bytes apart.
int addStrided(MPI_Datatype draft, const Type& old, int count, int blocklength, MPI_Aint stride) {
  return table<Type>.add(isMisrepeated(old) ? standIn(draft, count, blocklength, stride, old)
                                            : std::make_shared<Type>(draft));
}

// Takes over `draft`, which has a block of `old` at each displacement, counted in `unit` bytes.
template <class Number, class Length>
int addIndexed(MPI_Datatype draft, const Type& old, const std::vector<Number>& displacements,
               MPI_Aint unit, Length lengthAt) {
  std::vector<Block> blocks(displacements.size());
  for (size_t i = 0; i < blocks.size(); i++)
    blocks[i] = {lengthAt(i), displacements[i] * unit, &old};
  if (!areMistakenForOneRun(blocks) && !isMisrepeated(old))
    return table<Type>.add(std::make_shared<Type>(draft));
  return table<Type>.add(standIn(draft, blocks));
}

int typeContiguous(const Type& old, int64_t count) {
  if (count > INT_MAX) {
    if (isMisrepeated(old)) unsupported("a way to repeat a type that runs backwards 2^31 times");
    return table<Type>.add(fold(old.handle, count));
  }
  const int length = static_cast<int>(count);
  return addStrided(draftType(MPI_Type_contiguous, length, old.handle), old, 1, length, 0);
}

int typeHvector(const Type& old, int count, int blocklength, MPI_Aint stride) {
  if (stride != -1 || !strideOfMinusOne) {
    return addStrided(draftType(MPI_Type_create_hvector, count, blocklength, stride, old.handle),
                      old, count, blocklength, stride);
  }
  std::vector<MPI_Aint> displacements(static_cast<size_t>(count) + 1);
  for (int i = 0; i < count; i++) displacements[i] = -i;
  return add(MPI_Type_create_hindexed_block, count, blocklength, displacements.data(), old.handle);
}

int typeVector(const Type& old, int count, int blocklength, int stride) {
  if (stride * old.extent == -1 && strideOfMinusOne)
    return typeHvector(old, count, blocklength, -1);
  return addStrided(draftType(MPI_Type_vector, count, blocklength, stride, old.handle), old, count,
                    blocklength, stride * old.extent);
}

int typeIndexed(const Type& old, Ints blocklengths, Ints displacements) {
  MPI_Datatype draft = draftType(MPI_Type_indexed, lengthOf(displacements), blocklengths.data(),
                                 displacements.data(), old.handle);
  return addIndexed(draft, old, displacements, old.extent,
                    [&](size_t i) { return blocklengths[i]; });
}

int typeHindexed(const Type& old, Ints blocklengths, Addresses displacements) {
  MPI_Datatype draft = draftType(MPI_Type_create_hindexed, lengthOf(displacements),
                                 blocklengths.data(), displacements.data(), old.handle);
  return addIndexed(draft, old, displacements, 1, [&](size_t i) { return blocklengths[i]; });
}

int typeIndexedBlock(const Type& old, int blocklength, Ints displacements) {
  MPI_Datatype draft = draftType(MPI_Type_create_indexed_block, lengthOf(displacements),
                                 blocklength, displacements.data(), old.handle);
  return addIndexed(draft, old, displacements, old.extent, [&](size_t) { return blocklength; });
}

int typeHindexedBlock(const Type& old, int blocklength, Addresses displacements) {
  MPI_Datatype draft = draftType(MPI_Type_create_hindexed_block, lengthOf(displacements),
                                 blocklength, displacements.data(), old.handle);
  return addIndexed(draft, old, displacements, 1, [&](size_t) { return blocklength; });
}

int typeStruct(Ints blocklengths, Addresses displacements, const std::vector<Type*>& types) {
  std::vector<MPI_Datatype> handles(types.size() + 1);
  for (size_t i = 0; i < types.size(); i++) handles[i] = types[i]->handle;
  MPI_Datatype draft = draftType(MPI_Type_create_struct, lengthOf(types), blocklengths.data(),
                                 displacements.data(), handles.data());
  std::vector<Block> blocks(types.size());
  for (size_t i = 0; i < blocks.size(); i++)
    blocks[i] = {blocklengths[i], displacements[i], types[i]};
  if (!areMistakenForOneRun(blocks) && std::none_of(types.begin(), types.end(), [](Type* each) {
        return isMistakenAsMember(*each);
      }))
    return table<Type>.add(std::make_shared<Type>(draft));
  return table<Type>.add(standIn(draft, blocks));
}

int typeResized(const Type& old, MPI_Aint lb, MPI_Aint extent) {
  return add(MPI_Type_create_resized, old.handle, lb, extent);
}

int orderOf(bool fortran) { return fortran ? MPI_ORDER_FORTRAN : MPI_ORDER_C; }

int typeSubarray(const Type& old, Ints sizes, Ints subsizes, Ints starts, bool fortran) {
  return add(MPI_Type_create_subarray, lengthOf(sizes), sizes.data(), subsizes.data(),
             starts.data(), orderOf(fortran), old.handle);
}

int typeDarray(const Type& old, int size, int rank, Ints gsizes, std::vector<int> distribs,
               std::vector<int> dargs, Ints psizes, bool fortran) {
  const int kinds[] = {MPI_DISTRIBUTE_BLOCK, MPI_DISTRIBUTE_CYCLIC, MPI_DISTRIBUTE_NONE};
  for (int& distrib : distribs) distrib = kinds[distrib];
  for (int& darg : dargs) darg = darg == 0 ? MPI_DISTRIBUTE_DFLT_DARG : darg;
  return add(MPI_Type_create_darray, size, rank, lengthOf(gsizes), gsizes.data(), distribs.data(),
             dargs.data(), psizes.data(), orderOf(fortran), old.handle);
}

std::optional<int64_t> getElements(const Type& type, int64_t bytes) {
  MPI_Status status{};
  MPI_Count elements = 0;
  check(MPI_Status_set_elements_x(&status, MPI_BYTE, bytes));
  check(MPI_Get_elements_x(&status, type.handle, &elements));
  if (elements == MPI_UNDEFINED) return std::nullopt;
  return elements;
}

const Chapter chapter([](napi_env env, napi_value exports) {
  define(env, exports,
         {
             {"typeMeasures", cold<typeMeasures>},
             {"typeFree", cold<release<Type>>},
             {"typeDup", cold<typeDup>},
             {"typeContiguous", cold<typeContiguous>},
             {"typeVector", cold<typeVector>},
             {"typeHvector", cold<typeHvector>},
             {"typeIndexed", cold<typeIndexed>},
             {"typeHindexed", cold<typeHindexed>},
             {"typeIndexedBlock", cold<typeIndexedBlock>},
             {"typeHindexedBlock", cold<typeHindexedBlock>},
             {"typeStruct", cold<typeStruct>},
             {"typeResized", cold<typeResized>},
             {"typeSubarray", cold<typeSubarray>},
             {"typeDarray", cold<typeDarray>},
             {"getElements", cold<getElements>},
         });
});

}  // namespace

std::shared_ptr<Type> fold(MPI_Datatype type, int64_t count) {
  if (count <= INT_MAX) return makeType(MPI_Type_contiguous, static_cast<int>(count), type);
  constexpr int kChunk = 1 << 30;
  MPI_Aint lb = 0;
  MPI_Aint extent = 0;
  check(MPI_Type_get_extent(type, &lb, &extent));
  const auto chunk = makeType(MPI_Type_contiguous, kChunk, type);
  const auto chunks = fold(chunk->handle, count / kChunk);
  const auto rest = fold(type, count % kChunk);
  const int lengths[] = {1, 1};
  const MPI_Aint displacements[] = {0, (count - count % kChunk) * extent};
  const MPI_Datatype parts[] = {chunks->handle, rest->handle};
  const auto whole =
      makeType(MPI_Type_create_struct, rest->size > 0 ? 2 : 1, lengths, displacements, parts);
  return makeType(MPI_Type_create_resized, whole->handle, lb, count * extent);
}

}  // namespace node_mpi
