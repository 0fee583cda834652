// The table of pending operations. It offers a few ways to complete a batch of them, on which
// lib/mpi/requests builds the whole family of wait and test calls.
#include "mpi/requests/requests.h"

#include <algorithm>

#include "core/entry.h"
#include "core/yielding.h"
#include "vendors/fault.h"
#include "vendors/overruns.h"
#include "vendors/survival.h"

namespace node_mpi {
namespace {

const LibraryFault batchesDropInterrupted("batchesDropInterrupted");
const LibraryFault peekFreesFileRequest("peekFreesFileRequest");
const LibraryFault waitallHangsAfterFailure("waitallHangsAfterFailure");

enum class State : std::uint8_t { kVacant, kInactive, kActive };

// Held by value, unlike other handles: starting a send must not allocate.
struct Request {
  MPI_Request handle = MPI_REQUEST_NULL;
  State state = State::kVacant;
  bool persistent = false;
  bool stalled = false;  // only this thread can let it complete, so it must not block on it
  bool idle = false;     // see addIdleRequest()
  Watch watch = Watch::kNone;
  int64_t room = 0;  // of a watched receive
  uint64_t lastBatch = 0;
  std::unique_ptr<Keep> keep;
};

// Never destroyed, for the reason given in handles.h.
std::vector<Request>& requests = *new std::vector<Request>;
std::vector<int> vacant;
bool anyStalled = false;

// Shared with lib/mpi/requests/batch.ts. Going in: handles. Coming out: a row per completed
// request.
int* batch = nullptr;
size_t batchCapacity = 0;
enum Row : std::uint8_t { kRowRequest = 4, kRowError, kRowLength };  // after the StatusFields
enum Completion : std::uint8_t { kWaitAll, kWaitSome, kTestSome };

// The batch as MPI wants it. These only ever grow.
std::vector<int> ids;
std::vector<int> indices;
std::vector<MPI_Request> handles;
std::vector<MPI_Status> statuses;

inline Request& requestAt(int id) {
  if (static_cast<size_t>(id) >= requests.size() || requests[id].state == State::kVacant) {
    fail("MPI_ERR_REQUEST", "the request has been freed.");
  }
  return requests[id];
}

[[gnu::always_inline]] inline void vacate(int id) {
  Request& request = requests[id];
  if (request.handle != MPI_REQUEST_NULL) MPI_Request_free(&request.handle);
  request.state = State::kVacant;
  request.stalled = false;
  request.keep.reset();
  vacant.push_back(id);
}

void shareBatch(View numbers) {
  const size_t capacity = numbers.length / sizeof(int) / kRowLength;
  ids.resize(capacity);
  indices.resize(capacity);
  handles.resize(capacity);
  statuses.resize(capacity);
  batch = reinterpret_cast<int*>(numbers.data);
  batchCapacity = capacity;
}

int batchLength() {
  const int count = frame[kItem];
  if (static_cast<size_t>(count) > batchCapacity) fail("MPI_ERR_INTERN", "the batch is too long.");
  return count;
}

// Returns how many different requests there are: MPI would free one twice if it were listed twice.
int readBatch(State expected) {
  static uint64_t batchNumber = 0;
  const uint64_t number = ++batchNumber;
  int count = 0;
  for (int i = 0, length = batchLength(); i < length; i++) {
    const int id = batch[i];
    Request& request = requestAt(id);
    if (request.state != expected) fail("MPI_ERR_REQUEST", "the request is in the wrong state.");
    if (expected == State::kInactive && request.handle == MPI_REQUEST_NULL && !request.idle) {
      fail("MPI_ERR_REQUEST",
           "this library drops a persistent request that failed. Make a new one.");
    }
    if (std::exchange(request.lastBatch, number) == number) continue;
    ids[count] = id;
    handles[count++] = request.handle;
  }
  return count;
}

bool mayPeek(const Request& request) {
  return request.watch != Watch::kFile || !peekFreesFileRequest;
}

void review(const Request& request, int* row) {
  int& error = row[kRowError];
  if (request.watch == Watch::kCollective && error != MPI_SUCCESS) endJobIfOverrun(error);
  const bool received = error == MPI_SUCCESS && (row[kStatusRest] & 1) == 0;
  if (request.watch == Watch::kReceive && received && bytesIn(row) > request.room) {
    error = MPI_ERR_TRUNCATE;
  }
}

bool hasClass(int result, int expected) {
  int errorClass = MPI_SUCCESS;
  MPI_Error_class(result, &errorClass);
  return errorClass == expected;
}

// MPI_ERR_PROC_FAILED_PENDING is no completion: see lib/mpi/requests/interruptions.ts.
bool isInterruption(int error) {
  return kProcFailedError != 0 && hasClass(error, kProcFailedError + 1);
}

// A library may go on reporting an interruption if the request completes before it is next
// tested. It aborts if such a request is freed, so that one is dropped.
bool hasRecovered(Request& request, int* row) {
  MPI_Status status{};
  int done = 0;
  MPI_Request_get_status(request.handle, &done, &status);
  if (done == 0) return false;
  writeStatus(status, row);
  row[kRowError] = MPI_SUCCESS;
  request.handle = MPI_REQUEST_NULL;
  return true;
}

inline void finish(int index, const MPI_Status& status, int error, int* row) {
  const int id = ids[index];
  writeStatus(status, row);
  row[kRowRequest] = id;
  row[kRowError] = error;
  Request& request = requests[id];
  if (request.watch != Watch::kNone) review(request, row);
  if (request.idle) {
    row[kStatusSource] = kProcNull;
    row[kStatusTag] = kAnyTag;
  }
  request.handle = handles[index];
  if (error != MPI_SUCCESS && isInterruption(error) && !hasRecovered(request, row)) return;
  request.state = State::kInactive;
  if (!request.persistent) vacate(id);
}

int completeOne(bool block, int index = 0, int row = 0) {
  MPI_Status status{};
  int done = 1;
  int result = MPI_SUCCESS;
  if (block) {
    const Waiting waiting;
    result = MPI_Wait(&handles[index], &status);
  } else {
    result = MPI_Test(&handles[index], &done, &status);
  }
  if (result == MPI_SUCCESS && !done) return 0;
  finish(index, status, result, batch + ptrdiff_t{row} * kRowLength);
  return 1;
}

int completeMany(Completion how, int count) {
  if (how == kWaitAll && waitallHangsAfterFailure) {
    for (int i = 0; i < count; i++) completeOne(true, i, i);
    return count;
  }
  if (batchesDropInterrupted && survivesFailures()) {
    int rows = 0;
    do {
      for (int i = 0; i < count; i++) rows += completeOne(false, i, rows);
    } while (rows == 0 && how != kTestSome);
    return rows;
  }
  // A send leaves its status unset on some libraries.
  std::fill_n(statuses.begin(), count, MPI_Status{});
  int done = count;
  int result = MPI_SUCCESS;
  const auto isIdle = [](int id) { return requests[id].idle; };
  // MPI_Waitall reports null handles, but the others skip them.
  const bool idleLeft = how != kWaitAll && std::any_of(ids.begin(), ids.begin() + count, isIdle);
  if (how == kTestSome || idleLeft) {
    result = MPI_Testsome(count, handles.data(), &done, indices.data(), statuses.data());
  } else {
    const Waiting waiting;
    result = how == kWaitAll
                 ? MPI_Waitall(count, handles.data(), statuses.data())
                 : MPI_Waitsome(count, handles.data(), &done, indices.data(), statuses.data());
  }
  const bool failed = result != MPI_SUCCESS;
  if (failed && !hasClass(result, MPI_ERR_IN_STATUS)) {
    // MPI may have freed some: no stale handle may stay in the table.
    for (int i = 0; i < count; i++) requests[ids[i]].handle = handles[i];
    failWith(result);
  }
  // Only null handles are left, after such a failure. Waiting for one returns at once.
  if (done == MPI_UNDEFINED && !idleLeft) return completeOne(true);

  int rows = 0;
  for (int i = 0; idleLeft && i < count; i++) {
    if (isIdle(ids[i])) finish(i, {}, MPI_SUCCESS, batch + ptrdiff_t{rows++} * kRowLength);
  }
  for (int i = 0; i < done; i++) {
    const int error = failed ? statuses[i].MPI_ERROR : MPI_SUCCESS;
    if (error != MPI_SUCCESS && hasClass(error, MPI_ERR_PENDING)) continue;
    finish(how == kWaitAll ? i : indices[i], statuses[i], error,
           batch + ptrdiff_t{rows++} * kRowLength);
  }
  return rows;
}

void refuseEndlessWait(Completion how, int count) {
  const auto isStalled = [](int id) { return requests[id].stalled; };
  const auto stalled = std::count_if(ids.begin(), ids.begin() + count, isStalled);
  if (stalled == 0 || how == kTestSome || (how == kWaitSome && stalled < count)) return;
  fail("MPI_ERR_REQUEST",
       "this would wait for ever: a generalized request needs complete(), or a partitioned send "
       "pready() for each partition. Call that first, or await the request.");
}

void complete(Call& /*call*/) {
  const auto how = static_cast<Completion>(frame[kMode]);
  const int count = readBatch(State::kActive);
  if (anyStalled) refuseEndlessWait(how, count);
  const int rows = count == 1 ? completeOne(how != kTestSome) : completeMany(how, count);
  if (rows == 0) idle();
  frame[kResult] = rows;
}

void start(Call& /*call*/) {
  const int count = readBatch(State::kInactive);
  if (count < batchLength()) fail("MPI_ERR_REQUEST", "a request is listed twice.");
  // One at a time, so that after a failure it is known which ones are under way.
  int result = MPI_SUCCESS;
  int started = 0;
  for (; started < count; started++) {
    Request& request = requests[ids[started]];
    if (!request.idle) result = MPI_Start(&request.handle);
    if (result != MPI_SUCCESS) break;
    request.state = State::kActive;
  }
  frame[kResult] = started;
  frame[kSecondResult] = result;
}

void requestCancel(int id) {
  Request& request = requestAt(id);
  if (request.state == State::kActive && !request.idle) check(MPI_Cancel(&request.handle));
}

// An active request stays until it is seen to complete, for only then may its arrays go.
void requestFree(int id) {
  Request& request = requestAt(id);
  request.persistent = false;
  if (request.state == State::kInactive) vacate(id);
}

void requestStall(int id, bool stalled) {
  requestAt(id).stalled = stalled;
  anyStalled = true;
}

// Before MPI_Finalize, which sees an active point-to-point operation through.
void requestAbandon(int id) {
  requestAt(id);
  vacate(id);
}

const OnFinalize freeInactive([] {
  for (int id = 0; id < lengthOf(requests); id++) {
    if (requests[id].state == State::kInactive) vacate(id);
  }
});

const Chapter chapter([](napi_env env, napi_value exports) {
  define(env, exports,
         {
             {"shareBatch", cold<shareBatch>},
             {"complete", hot<complete>},
             {"start", hot<start>},
             {"requestCancel", cold<requestCancel>},
             {"requestStall", cold<requestStall>},
             {"requestFree", cold<requestFree>},
             {"requestAbandon", cold<requestAbandon>},
         });
});

}  // namespace

int addRequest(MPI_Request handle, Form form) {
  int id = lengthOf(requests);
  if (vacant.empty()) {
    requests.emplace_back();
  } else {
    id = vacant.back();
    vacant.pop_back();
  }
  Request& request = requests[id];
  request.handle = handle;
  request.idle = false;
  request.watch = Watch::kNone;
  request.persistent = form == kPersistent;
  request.state = request.persistent ? State::kInactive : State::kActive;
  return id;
}

int addRequest(MPI_Request handle, Form form, Keep keep) {
  const int id = addRequest(handle, form);
  requests[id].keep = std::make_unique<Keep>(std::move(keep));
  return id;
}

int addIdleRequest(Form form) {
  const int id = addRequest(MPI_REQUEST_NULL, form);
  requests[id].idle = true;
  return id;
}

void watchRequest(int id, Watch watch, int64_t room) {
  requests[id].watch = watch;
  requests[id].room = room;
}

int peekRequest(int id, int* done, MPI_Status* status) {
  const Request& request = requestAt(id);
  *done = 0;
  return mayPeek(request) ? MPI_Request_get_status(request.handle, done, status) : MPI_SUCCESS;
}

MPI_Request requestHandle(int id) { return requestAt(id).handle; }

bool pollUnfinished() {
  static size_t cursor = 0;
  for (size_t left = requests.size() - vacant.size(); left > 0;
       cursor = (cursor + 1) % requests.size()) {
    const Request& request = requests[cursor];
    if (request.state == State::kVacant) continue;
    left--;
    if (request.state != State::kActive || request.stalled || !mayPeek(request)) continue;
    // An error is for the call that completes the request.
    int done = 0;
    const int result = MPI_Request_get_status(request.handle, &done, MPI_STATUS_IGNORE);
    if (result == MPI_SUCCESS && done == 0) return true;
  }
  return false;
}

}  // namespace node_mpi
