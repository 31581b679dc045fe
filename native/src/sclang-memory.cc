// The Boost.Interprocess segment in which sclang looks for a local server's control buses and scope buffers.
// Its pages are mapped over a region of the server's own memory, so generated code reads and writes them directly.
#include <sys/mman.h>
#include <unistd.h>

#include <boost/interprocess/allocators/allocator.hpp>
#include <boost/interprocess/containers/vector.hpp>
#include <boost/interprocess/managed_shared_memory.hpp>
#include <cerrno>
#include <system_error>

#include "call.h"

namespace {

namespace ipc = boost::interprocess;
using Segment = ipc::managed_shared_memory;
using Pointer = ipc::offset_ptr<char>;

// The object that sclang finds under the segment's own name. The types and order of its members are the protocol.
struct Directory {
  explicit Directory(Segment& segment) : scopeBuffers(segment.get_segment_manager()) {}

  alignas(std::string) char unread[sizeof(std::string)] = {};
  Pointer controlBuses;
  ipc::vector<Pointer, ipc::allocator<Pointer, Segment::segment_manager>> scopeBuffers;
};

static_assert(sizeof(Pointer) == 8, "src/memory/scope-buffers.ts lays out 64-bit pointers");

// Room for Boost's bookkeeping and the directory.
constexpr size_t kOverheadBytes = 65536;

void mapOver(const Span<char>& region, const std::string& name, off_t offset) {
  const ipc::shared_memory_object file(ipc::open_only, name.c_str(), ipc::read_write);
  const int descriptor = file.get_mapping_handle().handle;
  // Otherwise a full /dev/shm would raise SIGBUS on the audio thread.
  if (const int error = posix_fallocate(descriptor, offset, region.length)) {
    throw std::system_error(error, std::generic_category());
  }
  constexpr int kFlags = MAP_SHARED | MAP_FIXED | MAP_POPULATE;
  if (mmap(region.data, region.length, PROT_READ | PROT_WRITE, kFlags, descriptor, offset) == MAP_FAILED) {
    throw std::system_error(errno, std::generic_category());
  }
}

napi_value share(const Call& call) {
  const std::string name = call.text(0);
  const Span<char> region = call.array<char>(1, napi_uint8_array, 1);
  const Span<int32_t> scopeOffsets = call.array<int32_t>(2, napi_int32_array, 0);
  const size_t page = sysconf(_SC_PAGESIZE);
  if (reinterpret_cast<uintptr_t>(region.data) % page || region.length % page) Call::check(napi_invalid_arg);

  // A server that was killed leaves its segment behind.
  ipc::shared_memory_object::remove(name.c_str());
  Segment segment(ipc::create_only, name.c_str(), region.length + 2 * page + kOverheadBytes);
  char* shared = static_cast<char*>(segment.allocate_aligned(region.length, page));
  mapOver(region, name, shared - static_cast<char*>(segment.get_address()));

  Directory* directory = segment.construct<Directory>(name.c_str())(segment);
  directory->controlBuses = shared;
  for (size_t i = 0; i < scopeOffsets.length; i++) directory->scopeBuffers.push_back(shared + scopeOffsets.data[i]);
  return nullptr;
}

napi_value unshare(const Call& call) {
  ipc::shared_memory_object::remove(call.text(0).c_str());
  return nullptr;
}

}  // namespace

NAPI_MODULE_INIT() {
  define<share>(env, exports, "share");
  define<unshare>(env, exports, "unshare");
  return exports;
}
