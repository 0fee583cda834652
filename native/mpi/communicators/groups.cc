#include "core/entry.h"
#include "mpi/communicators/constructing.h"

namespace node_mpi {

Group::~Group() {
  if (handle != MPI_GROUP_EMPTY) MPI_Group_free(&handle);
}

// Every empty group is handle 0: some libraries give MPI_GROUP_EMPTY and some make a new one.
int adoptGroup(MPI_Group handle) {
  const auto group = std::make_shared<Group>(handle);
  int size = 0;
  check(MPI_Group_size(handle, &size));
  return size == 0 ? 0 : table<Group>.add(group);
}

namespace {

const OnInit predefined([] { table<Group>.add(std::make_shared<Group>(MPI_GROUP_EMPTY)); });
const OnFinalize freeAll([] { table<Group>.clear(); });

std::tuple<int, std::optional<int>> groupShape(const Group& group) {
  int size = 0;
  int rank = MPI_UNDEFINED;
  check(MPI_Group_size(group.handle, &size));
  check(MPI_Group_rank(group.handle, &rank));
  return {size, defined(rank)};
}

template <auto Select>
int selectRanks(const Group& group, const std::vector<int>& ranks) {
  return newGroup(Select, group.handle, lengthOf(ranks), ranks.data());
}

template <auto Select>
int selectRanges(const Group& group, std::vector<int> triples) {
  auto* ranges = reinterpret_cast<int(*)[3]>(triples.data());
  return newGroup(Select, group.handle, lengthOf(triples) / 3, ranges);
}

template <auto Combine>
int combine(const Group& first, const Group& second) {
  return newGroup(Combine, first.handle, second.handle);
}

std::vector<std::optional<int>> groupTranslateRanks(const Group& from,
                                                    const std::vector<int>& ranks,
                                                    const Group& to) {
  std::vector<int> found(ranks.size() + 1);
  check(MPI_Group_translate_ranks(from.handle, lengthOf(ranks), ranks.data(), to.handle,
                                  found.data()));
  std::vector<std::optional<int>> translated(ranks.size());
  for (size_t i = 0; i < ranks.size(); i++) translated[i] = defined(found[i]);
  return translated;
}

int groupCompare(const Group& first, const Group& second) {
  int result = MPI_UNEQUAL;
  check(MPI_Group_compare(first.handle, second.handle, &result));
  return comparisonIndex(result);
}

const Chapter chapter([](napi_env env, napi_value exports) {
  define(env, exports,
         {
             {"groupShape", cold<groupShape>},
             {"groupFree", cold<release<Group>>},
             {"groupIncl", cold<selectRanks<MPI_Group_incl>>},
             {"groupExcl", cold<selectRanks<MPI_Group_excl>>},
             {"groupRangeIncl", cold<selectRanges<MPI_Group_range_incl>>},
             {"groupRangeExcl", cold<selectRanges<MPI_Group_range_excl>>},
             {"groupUnion", cold<combine<MPI_Group_union>>},
             {"groupIntersection", cold<combine<MPI_Group_intersection>>},
             {"groupDifference", cold<combine<MPI_Group_difference>>},
             {"groupTranslateRanks", cold<groupTranslateRanks>},
             {"groupCompare", cold<groupCompare>},
         });
});

}  // namespace
}  // namespace node_mpi
