// RTAlloc and its kin, and the FFT, whose memory must lie where generated code can reach it.
#include <algorithm>
#include <cstring>
#include <utility>

#include "caller.h"

// Precedes what RTAlloc hands out, and keeps it aligned for AVX.
struct alignas(32) Allocation {
  size_t bytes;
  Allocation* earlier;
};

struct scfft {
  size_t size, length;
  SCFFT_WindowFunction window;
  float *input, *output;
  // `size` floats in the pool.
  float* staged;
};

namespace {

Caller* playing() { return Caller::current && Caller::current->plays ? Caller::current : nullptr; }

void* allocate(World*, size_t bytes) {
  Caller* caller = playing();
  Allocation* block = nullptr;
  if (bytes < INT32_MAX - sizeof(Allocation)) {
    const uint32_t whole = (bytes + 2 * sizeof(Allocation) - 1) / sizeof(Allocation) * sizeof(Allocation);
    if (!caller) block = static_cast<Allocation*>(std::aligned_alloc(alignof(Allocation), whole));
    else if (const Address address = caller->ask(Service::alloc, {whole})) block = caller->server.at<Allocation>(address);
  }
  if (!block && caller && caller->unit) throw PoolExhausted{bytes};
  if (!block) return nullptr;
  *block = {bytes, nullptr};
  if (caller && caller->constructing) block->earlier = std::exchange(caller->constructed, block);
  return block + 1;
}

void release(World* world, void* pointer) {
  if (!pointer) return;
  Allocation* block = static_cast<Allocation*>(pointer) - 1;
  Caller* caller = playing();
  if (!(caller ? caller->server : serverOf(world)).holds(block)) return std::free(block);
  if (!caller) return void(print("A plug-in called RTFree away from the audio threads; that memory is lost\n"));
  Allocation** link = &caller->constructed;
  while (*link && *link != block) link = &(*link)->earlier;
  if (*link) *link = block->earlier;
  caller->ask(Service::free, {caller->server.addressOf(block)});
}

void* reallocate(World* world, void* old, size_t bytes) {
  void* fresh = allocate(world, bytes);
  if (!fresh || !old) return fresh;
  std::memcpy(fresh, old, std::min(bytes, static_cast<Allocation*>(old)[-1].bytes));
  release(world, old);
  return fresh;
}

bool isFftSize(size_t size) { return size >= SC_FFT_MINSIZE && size <= SC_FFT_ABSOLUTE_MAXSIZE && !(size & (size - 1)); }

Caller* transforming() { return playing() && playing()->unit ? playing() : nullptr; }

scfft* createFft(size_t size, size_t length, SCFFT_WindowFunction window, float* input, float* output,
                 SCFFT_Direction, SCFFT_Allocator&) {
  if (!transforming() || !isFftSize(size) || !isFftSize(length) || length > size) {
    print("A plug-in cannot have an FFT of %zu points with a window of %zu%s\n", size, length,
          transforming() ? "" : " outside a unit");
    return nullptr;
  }
  auto* fft = static_cast<scfft*>(allocate(nullptr, sizeof(scfft) + size * sizeof(float)));
  *fft = {size, length, std::clamp(window, kRectWindow, kHannWindow), input, output, reinterpret_cast<float*>(fft + 1)};
  return fft;
}

template <bool forward> void transform(scfft* fft) {
  const Caller* caller = transforming();
  if (!fft || !caller) return;
  const uint32_t frame = caller->unit->frame, staged = caller->server.addressOf(fft->staged);
  const uint32_t size = fft->size, length = fft->length, window = fft->window;
  std::copy_n(fft->input, forward ? length : size, fft->staged);
  if (forward) caller->ask(Service::forwardFft, {frame, staged, size, staged, length, window});
  else caller->ask(Service::inverseFft, {frame, staged, length, window, staged, size});
  if (!forward) std::fill(fft->staged + length, fft->staged + size, 0.f);
  std::copy_n(fft->staged, size, fft->output);
}

int allocateBuffer(SndBuf* buffer, int channels, int frames, double sampleRate) {
  const Caller* caller = Caller::current;
  if (!caller || caller->filled != buffer || channels < 1 || frames < 1 || frames > INT32_MAX / 4 / channels) return 1;
  void* data = std::calloc(size_t(channels) * frames, sizeof(float));
  if (!data) return 1;
  shapeBuffer(*buffer, static_cast<float*>(data), channels, frames, sampleRate);
  return 0;
}

}  // namespace

void settleAllocations(Caller& caller, bool failed) {
  while (failed && caller.constructed) release(nullptr, caller.constructed + 1);
  caller.constructed = nullptr;
  caller.constructing = false;
}

void offerMemory(InterfaceTable& table) {
  table.fRTAlloc = allocate;
  table.fRTRealloc = reallocate;
  table.fRTFree = release;
  table.fNRTAlloc = std::malloc;
  table.fNRTRealloc = std::realloc;
  // A buffer's samples are the server's to free.
  table.fNRTFree = [](void* pointer) {
    if (!Caller::current || !Caller::current->server.holds(pointer)) std::free(pointer);
  };
  table.fBufAlloc = allocateBuffer;
  table.fSCfftCreate = createFft;
  table.fSCfftDoFFT = transform<true>;
  table.fSCfftDoIFFT = transform<false>;
  table.fSCfftDestroy = [](scfft* fft, SCFFT_Allocator&) {
    if (playing()) release(nullptr, fft);
  };
}
