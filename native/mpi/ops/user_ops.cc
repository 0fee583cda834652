// Ops written in JavaScript. They work on copies in a scratch array, a cache-sized piece at a
// time: a view on MPI's own memory would have to be detached afterwards, and V8 slows every typed
// array in the process once that has happened. For the one exception, see user_ops.h.
#include "mpi/ops/user_ops.h"

#include <algorithm>
#include <cstdio>
#include <cstring>
#include <thread>

#include "mpi/ops/ops.h"

namespace node_mpi {
namespace {

// Neither an error code nor an exception can pass through MPI.
[[noreturn]] void failOp(const char* reason) {
  std::fprintf(stderr, "node-mpi: a user op %s\n", reason);
  abortJob(1);
}

// A shorter piece is quicker to copy than to make a view of.
constexpr int64_t kShortestInPlace = 2048;

constexpr uintptr_t kSmallestPage = 4096;
constexpr size_t kWasmPage = 65536;

// Brings memory into this core's cache, ready to be written. A loop in JavaScript has too many
// instructions an item for the processor to see its next loads coming.
void claim(char* begin, size_t bytes) {
  constexpr size_t kCacheLine = 64;
  volatile char* const memory = begin;
  for (size_t at = 0; at < bytes; at += kCacheLine) memory[at] = memory[at];
}

struct Run {
  int64_t offset;
  int64_t length;
};

// The stretches of one item that hold data, found by unpacking ones over zeros.
std::vector<Run> runsOf(const Type& type) {
  const std::vector<char> ones(type.size + 1, 1);
  std::vector<char> item(type.trueLb + type.trueExtent + 1);
  int position = 0;
  check(MPI_Unpack(ones.data(), static_cast<int>(type.size), &position, item.data(), 1, type.handle,
                   MPI_COMM_SELF));
  std::vector<Run> runs;
  for (auto at = item.begin(); (at = std::find(at, item.end(), 1)) != item.end();) {
    const auto end = std::find(at, item.end(), 0);
    runs.push_back({at - item.begin(), end - at});
    at = end;
  }
  return runs;
}

class UserFunction : Owner {
 public:
  UserFunction(napi_env env, std::shared_ptr<Type> type, napi_value scratch, int64_t piece,
               napi_value callback, bool wholeElements)
      : env_(env), type_(std::move(type)), piece_(piece), viewable_(wholeElements && type_->dense) {
    if (!type_->dense) runs_ = runsOf(*type_);
    napi_create_reference(env, scratch, 1, &scratch_);
    napi_create_reference(env, callback, 1, &callback_);
  }

  ~UserFunction() {
    napi_delete_reference(env_, scratch_);
    napi_delete_reference(env_, callback_);
  }

  void operator()(const char* input, char* inout, int64_t count) const {
    if (std::this_thread::get_id() != thread_) {
      failOp("was called on a thread of MPI's own. Turn off the library's asynchronous progress.");
    }
    for (int64_t done = 0; done < count; done += piece_) {
      napi_handle_scope scope = nullptr;
      napi_open_handle_scope(env_, &scope);
      const int64_t at = done * type_->extent;
      apply(input + at, inout + at, std::min(piece_, count - done));
      napi_close_handle_scope(env_, scope);
    }
  }

 private:
  napi_value valueOf(napi_ref reference) const {
    napi_value value = nullptr;
    napi_get_reference_value(env_, reference, &value);
    return value;
  }

  // Looked up anew each time: the op can reach the array, and so can detach it.
  View scratch(int64_t needed) const {
    const View view = viewFrom(env_, valueOf(scratch_));
    if (static_cast<int64_t>(view.length / 2) < needed) failOp("detached its arguments.");
    return view;
  }

  void run(std::initializer_list<napi_value> args) const {
    napi_value callback = valueOf(callback_);
    insideCallback = true;
    const napi_status status =
        napi_call_function(env_, callback, callback, args.size(), args.begin(), nullptr);
    insideCallback = false;
    if (status != napi_ok) failOp("could not be run to its end.");
  }

  // Returns false, having done nothing, unless `inout` lies in the ResultArray.
  bool applyInPlace(char* inout, int64_t count) const {
    const auto bytes = static_cast<size_t>(count * type_->extent);
    const auto address = reinterpret_cast<uintptr_t>(inout);
    if (!viewable_ || ResultArray::current == nullptr || bytes < kShortestInPlace) return false;
    if (address % sizeof(double) != 0) return false;
    napi_value array = ResultArray::current->value(1);
    const View view = viewFrom(env_, array);
    const size_t offset = address - reinterpret_cast<uintptr_t>(view.data);
    if (offset > view.length || bytes > view.length - offset || !isOrdinary(array, view))
      return false;
    claim(inout, bytes);
    run({toJs(env_, count), array, toJs(env_, static_cast<int64_t>(offset))});
    if (viewFrom(env_, array).length == 0) failOp("detached its arguments.");
    return true;
  }

  // A buffer that starts a page and has whole pages of WebAssembly's may be such a memory, which
  // the op could detach by growing it. One that starts at an odd address, as a part of a shared
  // window can, has no aligned views.
  bool isOrdinary(napi_value array, View view) const {
    napi_value buffer = nullptr;
    size_t byteOffset = 0;
    size_t length = 0;  // stays so for a SharedArrayBuffer
    napi_get_typedarray_info(env_, array, nullptr, nullptr, nullptr, &buffer, &byteOffset);
    napi_get_arraybuffer_info(env_, buffer, nullptr, &length);
    const uintptr_t start = reinterpret_cast<uintptr_t>(view.data) - byteOffset;
    const bool mayGrow = start % kSmallestPage == 0 && length % kWasmPage == 0;
    return !mayGrow && start % sizeof(double) == 0;
  }

  void apply(const char* input, char* inout, int64_t count) const {
    // Only the true extent is read: MPI's own buffers may lack the last item's padding.
    const int64_t begin = type_->trueLb;
    const int64_t length = (count - 1) * type_->extent + type_->trueExtent;
    View view = scratch(begin + length);
    std::memcpy(view.data + begin, input + begin, length);
    if (applyInPlace(inout, count)) return;
    std::memcpy(view.data + view.length / 2 + begin, inout + begin, length);
    run({toJs(env_, count)});

    view = scratch(begin + length);
    const char* result = view.data + view.length / 2;
    if (type_->dense) {
      std::memcpy(inout, result, length);
      return;
    }
    for (int64_t i = 0; i < count; i++) {
      for (const Run& run : runs_) {
        const int64_t at = i * type_->extent + run.offset;
        std::memcpy(inout + at, result + at, run.length);
      }
    }
  }

  napi_env env_;
  std::shared_ptr<Type> type_;
  int64_t piece_;  // items at a time
  bool viewable_;  // whether a typed array over some items shows them and nothing else
  std::vector<Run> runs_;
  std::thread::id thread_ = std::this_thread::get_id();
  napi_ref scratch_ = nullptr;  // the input in its first half, and inout in its second
  napi_ref callback_ = nullptr;
};

int opCreate(napi_env env, const std::shared_ptr<Type>& type, bool commutative, napi_value scratch,
             int64_t piece, napi_value callback, bool wholeElements) {
  const auto function =
      std::make_shared<UserFunction>(env, type, scratch, piece, callback, wholeElements);
  MPI_Datatype copy = MPI_DATATYPE_NULL;
  check(MPI_Type_dup(type->handle, &copy));
  const auto op = std::make_shared<Op>(
      std::make_shared<Type>(copy), commutative,
      [function](const char* input, char* inout, int64_t n) { (*function)(input, inout, n); });
  op->userType = type;
  return table<Op>.add(op);
}

const Chapter chapter([](napi_env env, napi_value exports) {
  define(env, exports, {{"opCreate", cold<opCreate>}, {"opFree", cold<release<Op>>}});
});

}  // namespace
}  // namespace node_mpi
