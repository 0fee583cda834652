#include "core/errors.h"

#include <map>
#include <tuple>

#include "core/entry.h"

namespace node_mpi {
namespace {

std::map<int, std::string>& classNames() {
#define NAMED(name) \
  { name, #name }
  static std::map<int, std::string> names = {
      NAMED(MPI_ERR_BUFFER),
      NAMED(MPI_ERR_COUNT),
      NAMED(MPI_ERR_TYPE),
      NAMED(MPI_ERR_TAG),
      NAMED(MPI_ERR_COMM),
      NAMED(MPI_ERR_RANK),
      NAMED(MPI_ERR_REQUEST),
      NAMED(MPI_ERR_ROOT),
      NAMED(MPI_ERR_GROUP),
      NAMED(MPI_ERR_OP),
      NAMED(MPI_ERR_TOPOLOGY),
      NAMED(MPI_ERR_DIMS),
      NAMED(MPI_ERR_ARG),
      NAMED(MPI_ERR_UNKNOWN),
      NAMED(MPI_ERR_TRUNCATE),
      NAMED(MPI_ERR_OTHER),
      NAMED(MPI_ERR_INTERN),
      NAMED(MPI_ERR_IN_STATUS),
      NAMED(MPI_ERR_PENDING),
      NAMED(MPI_ERR_ACCESS),
      NAMED(MPI_ERR_AMODE),
      NAMED(MPI_ERR_ASSERT),
      NAMED(MPI_ERR_BAD_FILE),
      NAMED(MPI_ERR_BASE),
      NAMED(MPI_ERR_CONVERSION),
      NAMED(MPI_ERR_DISP),
      NAMED(MPI_ERR_DUP_DATAREP),
      NAMED(MPI_ERR_FILE_EXISTS),
      NAMED(MPI_ERR_FILE_IN_USE),
      NAMED(MPI_ERR_FILE),
      NAMED(MPI_ERR_INFO_KEY),
      NAMED(MPI_ERR_INFO_NOKEY),
      NAMED(MPI_ERR_INFO_VALUE),
      NAMED(MPI_ERR_INFO),
      NAMED(MPI_ERR_IO),
      NAMED(MPI_ERR_KEYVAL),
      NAMED(MPI_ERR_LOCKTYPE),
      NAMED(MPI_ERR_NAME),
      NAMED(MPI_ERR_NO_MEM),
      NAMED(MPI_ERR_NOT_SAME),
      NAMED(MPI_ERR_NO_SPACE),
      NAMED(MPI_ERR_NO_SUCH_FILE),
      NAMED(MPI_ERR_PORT),
      NAMED(MPI_ERR_QUOTA),
      NAMED(MPI_ERR_READ_ONLY),
      NAMED(MPI_ERR_RMA_CONFLICT),
      NAMED(MPI_ERR_RMA_SYNC),
      NAMED(MPI_ERR_SERVICE),
      NAMED(MPI_ERR_SIZE),
      NAMED(MPI_ERR_SPAWN),
      NAMED(MPI_ERR_UNSUPPORTED_DATAREP),
      NAMED(MPI_ERR_UNSUPPORTED_OPERATION),
      NAMED(MPI_ERR_WIN),
      NAMED(MPI_ERR_RMA_RANGE),
      NAMED(MPI_ERR_RMA_ATTACH),
      NAMED(MPI_ERR_RMA_FLAVOR),
      NAMED(MPI_ERR_RMA_SHARED),
  };
#undef NAMED
  return names;
}

// A library may give the class, then a stack of its own functions whose last line holds the cause.
std::string libraryWords(int result) {
  char buffer[MPI_MAX_ERROR_STRING + 1] = {};
  int length = 0;
  MPI_Error_string(result, buffer, &length);
  std::string text = buffer;
  const size_t stack = text.find(", error stack:");
  if (stack != std::string::npos) {
    const size_t cause = text.find(": ", text.rfind('\n'));
    text = text.substr(0, stack) + (cause == std::string::npos ? "" : text.substr(cause));
  } else if (text.rfind("MPI_ERR_", 0) == 0 && text.find(": ") != std::string::npos) {
    text.erase(0, text.find(": ") + 2);
  }
  text.erase(text.find_last_not_of(" .\n") + 1);
  return text + ".";
}

std::tuple<std::string, std::string> describeError(int result) {
  const Fault fault = faultOf(result);
  return {fault.code, fault.detail};
}

const Chapter chapter([](napi_env env, napi_value exports) {
  define(env, exports, {{"describeError", cold<describeError>}});
});

}  // namespace

Fault faultOf(int result) {
  int errorClass = MPI_ERR_UNKNOWN;
  // A class is its own class, which not every library knows of one that was added.
  if (classNames().count(result) != 0) {
    errorClass = result;
  } else {
    MPI_Error_class(result, &errorClass);
  }
  std::string detail = libraryWords(result);
  if (errorClass == MPI_ERR_TRUNCATE) {
    detail =
        "the message is longer than the receive buffer. Pass a larger one; probe() tells a "
        "message's size.";
  } else if (detail.find("Too many communicators") != std::string::npos) {
    detail += " Call free() on those that are no longer needed.";
  }
  const auto name = classNames().find(errorClass);
  return {name == classNames().end() ? "MPI_ERR_OTHER" : name->second, detail};
}

void nameErrorClass(int errorClass, std::string name) {
  classNames()[errorClass] = std::move(name);
}

std::optional<int> errorClassNamed(const std::string& name) {
  for (const auto& [errorClass, known] : classNames()) {
    if (known == name) return errorClass;
  }
  return std::nullopt;
}

void fail(const char* code, const char* detail) { throw Fault(code, detail); }
void fail(const char* code, const std::string& detail) { throw Fault(code, detail); }

void failWith(int result) { throw faultOf(result); }

void unsupported(const std::string& what) {
  // Sized for the largest limit in any ABI, not for the header that this file was built with.
  std::string version(16384, '\0');
  int length = 0;
  MPI_Get_library_version(version.data(), &length);
  version.resize(version.find_first_of(std::string(",\n\0", 3)));
  std::string library;
  for (const char c : version) {
    const bool blank = c == ' ' || c == '\t';
    if (!blank || (!library.empty() && library.back() != ' ')) library += blank ? ' ' : c;
  }
  fail("MPI_ERR_UNSUPPORTED_OPERATION", "this MPI library (" + library + ") lacks " + what + ".");
}

}  // namespace node_mpi
