// The "external32" form. Libraries disagree with the standard, and with themselves, about the types
// whose size differs there, and abort on pairs. So they only pack, and the numbers are converted
// here. The host is little-endian.
#include <algorithm>
#include <cfloat>
#include <cstring>

#include "mpi/datatypes/pack.h"
#include "mpi/datatypes/signature.h"

namespace node_mpi {
namespace {

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__);

constexpr const char* kExternal = "external32";

// One number of a predefined type. The standard fixes its external size.
struct Field {
  int64_t size;
  int64_t externalSize = size;
  bool isSigned = false;
};

constexpr Field kInt = {4};
constexpr Field kLong = {8, 4, true};
constexpr int64_t kLongDoubleSize = 16;

std::vector<Field> fieldsOf(const Signature& signature) {
  MPI_Datatype type = signature.element;
  const int64_t size = signature.size;
  if (type == MPI_LONG) return {kLong};
  if (type == MPI_UNSIGNED_LONG) return {{8, 4}};
  if (type == MPI_WCHAR) return {{4, 2}};
  if (type == MPI_LONG_INT) return {kLong, kInt};
  for (MPI_Datatype complex :
       {MPI_C_FLOAT_COMPLEX, MPI_C_DOUBLE_COMPLEX, MPI_C_LONG_DOUBLE_COMPLEX}) {
    if (type == complex) return {{size / 2}, {size / 2}};
  }
  for (MPI_Datatype pair :
       {MPI_FLOAT_INT, MPI_DOUBLE_INT, MPI_2INT, MPI_SHORT_INT, MPI_LONG_DOUBLE_INT}) {
    if (type == pair) return {{size - kInt.size}, kInt};
  }
  return {{size}};
}

// An external long double is IEEE's quadruple, which x86's is not.
template <bool Packing>
void convertLongDouble(const char* from, char* to) {
#if LDBL_MANT_DIG == 64
  __extension__ using Quadruple = __float128;
  constexpr size_t kUsedBytes = 10;
  Quadruple wide = 0;
  long double own = 0;
  if (Packing) {
    std::memcpy(&own, from, kUsedBytes);
    wide = own;
    const char* bytes = reinterpret_cast<const char*>(&wide);
    std::reverse_copy(bytes, bytes + kLongDoubleSize, to);
  } else {
    std::reverse_copy(from, from + kLongDoubleSize, reinterpret_cast<char*>(&wide));
    own = static_cast<long double>(wide);
    std::memcpy(to, &own, kUsedBytes);
  }
#else
  std::reverse_copy(from, from + kLongDoubleSize, to);
#endif
}

template <bool Packing>
void convertField(const Field& field, const char* from, char* to) {
  if (field.size == kLongDoubleSize) return convertLongDouble<Packing>(from, to);
  const int64_t kept = field.externalSize;
  std::reverse_copy(from, from + kept, to);
  if (kept == field.size) return;
  const auto highest = static_cast<signed char>(Packing ? from[kept - 1] : from[0]);
  const auto sign = static_cast<char>(field.isSigned && highest < 0 ? -1 : 0);
  if (!Packing) {
    std::fill(to + kept, to + field.size, sign);
  } else if (std::any_of(from + kept, from + field.size, [&](char byte) { return byte != sign; })) {
    fail("MPI_ERR_CONVERSION",
         "a number does not fit in external32, where a LONG has 4 bytes and a WCHAR 2. Use INT64 "
         "or INT32.");
  }
}

// How to convert the packed bytes of a type.
class Plan {
 public:
  explicit Plan(const Signature& signature)
      : repeats_(signature.repeats), size_(signature.size), element_(signature.element) {
    for (const Signature& part : signature.parts)
      externalSize_ += parts_.emplace_back(part).total();
    if (signature.id >= 0) fields_ = fieldsOf(signature);
    for (const Field& field : fields_) externalSize_ += field.externalSize;
    if (isForeign()) check(MPI_Pack_external_size(kExternal, 1, element_, &externalSize_));
  }

  int64_t total() const { return repeats_ * externalSize_; }

  // Moves both pointers past what it has converted.
  template <bool Packing>
  void convert(const char*& from, char*& to) const {
    for (int64_t i = 0; i < repeats_; i++) {
      for (const Plan& part : parts_) part.convert<Packing>(from, to);
      for (const Field& field : fields_) {
        convertField<Packing>(field, from, to);
        from += Packing ? field.size : field.externalSize;
        to += Packing ? field.externalSize : field.size;
      }
      if (isForeign()) convertForeign(Packing, from, to);
    }
  }

 private:
  // Such as one of Fortran's, which only the library knows.
  bool isForeign() const { return element_ != MPI_DATATYPE_NULL && fields_.empty(); }

  // By way of copies with room to spare, in case the library is wrong about the sizes.
  void convertForeign(bool packing, const char*& from, char*& to) const {
    std::vector<char> in(4 * std::max<int64_t>(size_, externalSize_));
    std::vector<char> out(in.size());
    const int64_t taken = packing ? size_ : externalSize_;
    std::copy_n(std::exchange(from, from + taken), taken, in.begin());
    MPI_Aint position = 0;
    const auto room = static_cast<MPI_Aint>(in.size());
    check(
        packing
            ? MPI_Pack_external(kExternal, in.data(), 1, element_, out.data(), room, &position)
            : MPI_Unpack_external(kExternal, in.data(), room, &position, out.data(), 1, element_));
    to = std::copy_n(out.begin(), packing ? externalSize_ : size_, to);
  }

  int64_t repeats_;
  int64_t size_;
  MPI_Aint externalSize_ = 0;
  MPI_Datatype element_;
  std::vector<Field> fields_;
  std::vector<Plan> parts_;
};

int64_t packExternalSize(const Type& type) { return Plan(Signature(type.handle)).total(); }

// Nothing is written unless all can be.
template <bool Packing>
void convertExternal(Call& call) {
  const Buffer items(call, Packing ? kSend : kRecv);
  const Buffer packed(call, Packing ? kRecv : kSend);
  const Plan plan(Signature(items.type->handle, items.count));
  items.reach();
  packed.reach(table<Type>[kByteType], plan.total());
  if (plan.total() == 0) return;
  std::vector<char> own(items.count * items.type->size);
  if (Packing) {
    repack(true, items, own.data());
    std::vector<char> external(plan.total());
    const char* from = own.data();
    char* to = external.data();
    plan.convert<true>(from, to);
    std::copy(external.begin(), external.end(), packed.data);
  } else {
    const char* from = packed.data;
    char* to = own.data();
    plan.convert<false>(from, to);
    repack(false, items, own.data());
  }
}

const Chapter chapter([](napi_env env, napi_value exports) {
  define(env, exports,
         {
             {"packExternal", hot<convertExternal<true>>},
             {"unpackExternal", hot<convertExternal<false>>},
             {"packExternalSize", cold<packExternalSize>},
         });
});

}  // namespace
}  // namespace node_mpi
