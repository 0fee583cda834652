// Opening and describing files. Their arguments were checked in lib/mpi/files.
#include "mpi/files/files.h"

#include <sys/stat.h>
#include <unistd.h>

#include <system_error>

#include "core/entry.h"
#include "core/info.h"
#include "core/types.h"
#include "mpi/communicators/constructing.h"
#include "vendors/draft_abi.h"
#include "vendors/fortran_handles.h"

namespace node_mpi {
namespace {

struct Cause {
  const char* code;
  int number;
  bool losesData;
};

// Libraries turn these into MPI_ERR_OTHER or MPI_ERR_IO, with no word of what happened. Any other
// errno may be left over from a probe of the library's own.
constexpr Cause kCauses[] = {
    {"MPI_ERR_NO_SPACE", ENOSPC, true},
    {"MPI_ERR_QUOTA", EDQUOT, true},
    {"MPI_ERR_IO", EFBIG, true},
    {"MPI_ERR_IO", EIO, true},
    {"MPI_ERR_BAD_FILE", EISDIR, true},
    {"MPI_ERR_BAD_FILE", ENOTDIR, false},
    {"MPI_ERR_BAD_FILE", ENAMETOOLONG, false},
    {"MPI_ERR_BAD_FILE", ELOOP, false},
    {"MPI_ERR_READ_ONLY", EROFS, false},
};

[[noreturn]] void failBecause(const char* code, int cause) {
  fail(code, std::generic_category().message(cause) + ".");
}

// By bit, in the order of MODE_FLAGS in lib/mpi/files/mode.ts. Read and write come first.
constexpr int kModeFlags[] = {MPI_MODE_CREATE,          MPI_MODE_EXCL,        MPI_MODE_APPEND,
                              MPI_MODE_DELETE_ON_CLOSE, MPI_MODE_UNIQUE_OPEN, MPI_MODE_SEQUENTIAL};
constexpr int kAccessModes[] = {0, MPI_MODE_RDONLY, MPI_MODE_WRONLY, MPI_MODE_RDWR};

int toMpiMode(unsigned bits) {
  int mode = kAccessModes[bits & 3U];
  for (size_t i = 0; i < std::size(kModeFlags); i++) {
    if ((bits >> (i + 2) & 1U) != 0) mode |= kModeFlags[i];
  }
  return mode;
}

// Why `path` can't be opened, as an errno; 0 if nothing seems wrong with it.
int obstacleAt(const std::string& path, int mode) {
  struct stat found {};
  if (stat(path.c_str(), &found) == 0) {
    if ((mode & MPI_MODE_EXCL) != 0) return EEXIST;
    if (S_ISDIR(found.st_mode)) return EISDIR;
    return access(path.c_str(), (mode & MPI_MODE_RDONLY) != 0 ? R_OK : W_OK) == 0 ? 0 : errno;
  }
  if (errno != ENOENT || (mode & MPI_MODE_CREATE) == 0) return errno;
  const std::string folder = path.substr(0, path.rfind('/') + 1) + ".";
  return access(folder.c_str(), W_OK) == 0 ? 0 : errno;
}

// Libraries tell the cause to the rank that tried first, if to any.
void failToOpen(int result, const std::string& path, int mode) {
  // With a file system's prefix, the path is not one that the kernel knows.
  const int cause = path.find(':') == std::string::npos ? obstacleAt(path, mode) : 0;
  if (cause == EEXIST) failBecause("MPI_ERR_FILE_EXISTS", cause);
  if (cause == ENOENT) failBecause("MPI_ERR_NO_SUCH_FILE", cause);
  if (cause == EACCES) failBecause("MPI_ERR_ACCESS", cause);
  checkIo(result, cause);
}

int fileOpen(const Comm& comm, const std::string& path, unsigned mode, const Info& info) {
  const auto file = std::make_shared<File>();
  const Waiting waiting;
  const int result =
      MPI_File_open(comm.handle, path.c_str(), toMpiMode(mode), info.handle(), &file->handle);
  if (result != MPI_SUCCESS) failToOpen(result, path, toMpiMode(mode));
  check(MPI_File_set_errhandler(file->handle, errorsReturn()));
  return table<File>.add(file);
}

// The handle is gone even if this throws.
void fileClose(int id) {
  MPI_File handle = table<File>[id].handle;
  release<File>(id);
  callIo(MPI_File_close, &handle);
}

void fileDelete(const std::string& path, const Info& info) {
  callIo(MPI_File_delete, path.c_str(), info.handle());
}

template <auto Function, class Value>
void set(const File& file, Value value) {
  callIo(Function, file.handle, value);
}

template <auto Function, class Value>
Value get(const File& file) {
  Value value{};
  callIo(Function, file.handle, &value);
  return value;
}

void fileSync(const File& file) { callIo(MPI_File_sync, file.handle); }

MPI_Offset fileGetByteOffset(const File& file, MPI_Offset offset) {
  MPI_Offset bytes = 0;
  check(MPI_File_get_byte_offset(file.handle, offset, &bytes));
  return bytes;
}

void fileSeek(const File& file, MPI_Offset offset) {
  callIo(MPI_File_seek, file.handle, offset, libraryNumber(MPI_SEEK_SET));
}

void fileSeekShared(const File& file, MPI_Offset offset, bool relative) {
  callIo(MPI_File_seek_shared, file.handle, offset,
         libraryNumber(relative ? MPI_SEEK_CUR : MPI_SEEK_SET));
}

MPI_Offset fileGetDisplacement(const File& file) {
  MPI_Offset displacement = 0;
  MPI_Datatype types[2] = {};
  char datarep[1024] = {};  // above every library's limit
  check(MPI_File_get_view(file.handle, &displacement, &types[0], &types[1], datarep));
  for (MPI_Datatype& type : types) {
    if (findPredefinedType(type) < 0) MPI_Type_free(&type);
  }
  return displacement;
}

void fileSetView(const File& file, std::optional<MPI_Offset> displacement, const Type& etype,
                 const Type& filetype, const std::string& datarep, const Info& info) {
  callIo(MPI_File_set_view, file.handle, displacement.value_or(MPI_DISPLACEMENT_CURRENT),
         etype.handle, filetype.handle, datarep.c_str(), info.handle());
}

MPI_Aint fileGetTypeExtent(const File& file, const Type& type) {
  MPI_Aint extent = 0;
  check(MPI_File_get_type_extent(file.handle, type.handle, &extent));
  return extent;
}

int fileGroup(const File& file) { return newGroup(MPI_File_get_group, file.handle); }

int fileToFortran(const File& file) { return fortran::ofFile(file.handle); }

void fileSetInfo(const File& file, const Info& info) {
  const Waiting waiting;
  setInfo(MPI_File_set_info, file.handle, info);
}

std::vector<std::string> fileGetInfo(const File& file) {
  return takeInfo(get<MPI_File_get_info, MPI_Info>(file));
}

const Chapter chapter([](napi_env env, napi_value exports) {
  define(env, exports,
         {
             {"fileOpen", cold<fileOpen>},
             {"fileClose", cold<fileClose>},
             {"fileDelete", cold<fileDelete>},
             {"fileSync", cold<fileSync>},
             {"fileSetSize", cold<set<MPI_File_set_size, MPI_Offset>>},
             {"filePreallocate", cold<set<MPI_File_preallocate, MPI_Offset>>},
             {"fileGetSize", cold<get<MPI_File_get_size, MPI_Offset>>},
             {"fileSetAtomicity", cold<set<MPI_File_set_atomicity, int>>},
             {"fileGetAtomicity", cold<get<MPI_File_get_atomicity, int>>},
             {"fileSeek", cold<fileSeek>},
             {"fileSeekShared", cold<fileSeekShared>},
             {"fileGetDisplacement", cold<fileGetDisplacement>},
             {"fileGetPosition", cold<get<MPI_File_get_position, MPI_Offset>>},
             {"fileGetPositionShared", cold<get<MPI_File_get_position_shared, MPI_Offset>>},
             {"fileGetByteOffset", cold<fileGetByteOffset>},
             {"fileSetView", cold<fileSetView>},
             {"fileGetTypeExtent", cold<fileGetTypeExtent>},
             {"fileGroup", cold<fileGroup>},
             {"fileToFortran", cold<fileToFortran>},
             {"fileSetInfo", cold<fileSetInfo>},
             {"fileGetInfo", cold<fileGetInfo>},
         });
});

}  // namespace

void checkIo(int result, int cause) {
  for (const Cause& known : kCauses) {
    if (known.number != cause || (result == MPI_SUCCESS && !known.losesData)) continue;
    failBecause(known.code, cause);
  }
  check(result);
}

}  // namespace node_mpi
