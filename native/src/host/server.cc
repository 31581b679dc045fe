#include "server.h"

#include <cstring>

namespace {

constexpr size_t kPaddedLockBytes = 64;

Rate rateOf(double sampleRate, int length) {
  Rate rate{};
  rate.mSampleRate = sampleRate;
  rate.mSampleDur = 1 / sampleRate;
  rate.mRadiansPerSample = twopi / sampleRate;
  rate.mBufLength = length;
  rate.mBufDuration = length / sampleRate;
  rate.mBufRate = 1 / rate.mBufDuration;
  rate.mSlopeFactor = 1. / length;
  rate.mFilterLoops = length / 3;
  rate.mFilterRemain = length % 3;
  rate.mFilterSlope = length < 3 ? 0 : 1. / rate.mFilterLoops;
  return rate;
}

}  // namespace

void shapeBuffer(SndBuf& buffer, float* data, int channels, int frames, double sampleRate) {
  buffer.data = data;
  buffer.channels = channels;
  buffer.frames = frames;
  buffer.samples = channels * frames;
  // One less than the largest power of two that the samples fill.
  buffer.mask = buffer.samples > 0 ? (1 << (31 - __builtin_clz(buffer.samples))) - 1 : 0;
  buffer.mask1 = buffer.samples > 0 ? buffer.mask - 1 : 0;
  buffer.samplerate = sampleRate;
  buffer.sampledur = sampleRate > 0 ? 1 / sampleRate : 0;
}

Server::Server(char* memory, double sampleRate, const Facts& facts)
    : sampleRate(sampleRate), facts(facts), mail(reinterpret_cast<int32_t*>(memory + facts.mailFlag)), memory(memory) {
  for (const Build build : {kScsynth, kSupernova}) {
    buffers[build] = zeroed<WideBuffer>(facts.buffers);
    agreed[build] = zeroed<int32_t>(facts.buffers);
  }
}

void Server::open() {
  const std::lock_guard<std::mutex> lock(opening);
  if (isOpen()) return;
  WideWorld world{};
  world.hw = reinterpret_cast<HiddenWorld*>(this);
  world.ft = interfaceTable();
  world.mSampleRate = sampleRate;
  world.mBufLength = facts.blockSize;
  world.mNumAudioBusChannels = facts.audioBuses;
  world.mNumControlBusChannels = facts.controlBuses;
  world.mNumInputs = facts.inputs;
  world.mNumOutputs = facts.outputs;
  world.mNumSndBufs = facts.buffers;
  world.mSndBufUpdates = zeroed<SndBufUpdates>(facts.buffers);
  world.mFullRate = rateOf(sampleRate, facts.blockSize);
  world.mBufRate = rateOf(sampleRate / facts.blockSize, 1);
  world.mNumRGens = facts.generators;
  world.mRGen = zeroed<RGen>(facts.generators);
  for (int i = 0; i < facts.generators; i++) world.mRGen[i].init(world.ft->fRanSeed());
  world.mRealTime = !facts.offline;
  world.mRunning = true;
  world.mErrorNotification = 1;
  world.audioBusLocks = zeroed<char>(facts.audioBuses * kPaddedLockBytes);
  world.controlBusLock = zeroed<char>(kPaddedLockBytes);

  worlds = zeroed<WideWorld>((backgroundStation() + 1) * kBuilds);
  for (int station = 0; station <= backgroundStation(); station++) {
    world.mAudioBus = zeroed<float>(size_t(facts.audioBuses) * facts.blockSize);
    world.mAudioBusTouched = zeroed<int32>(facts.audioBuses);
    world.mControlBus = zeroed<float>(facts.controlBuses);
    world.mControlBusTouched = zeroed<int32>(facts.controlBuses);
    for (const Build build : {kScsynth, kSupernova}) {
      world.mSndBufs = world.mSndBufsNonRealTimeMirror = buffers[build];
      worlds[station * kBuilds + build] = world;
    }
  }
  opened.store(true, std::memory_order_release);
}

World& Server::world(int station, Build build) {
  World& world = worlds[station * kBuilds + build];
  // scsynth counts from 0.
  world.mBufCounter = uint32_t(__atomic_load_n(at<int32_t>(facts.block), __ATOMIC_RELAXED)) - 1;
  return world;
}

void Server::describe(SndBuf& mirror, Address record) const {
  const Address data = *at<Address>(record + facts.data);
  shapeBuffer(mirror, data ? at<float>(data) : nullptr, *at<int32_t>(record + facts.channels),
              *at<int32_t>(record + facts.frames), *at<double>(record + facts.sampleRate));
  mirror.coord = coordinatesOf(record);
}

void Server::bufferChanged(int index) {
  for (const Build build : {kScsynth, kSupernova}) {
    SndBuf& mirror = bufferAt(buffers[build], build, index);
    describe(mirror, facts.bufferTable + index * facts.bufferBytes);
    agreed[build][index] = mirror.coord;
  }
}

// Any input may look like a buffer's number, so a thread may come here while another converts that buffer.
// It then only passes on the other's change a little early, and never writes to the side that is changing.
void Server::reconcile(int index, Build build) {
  int32_t* ours = &coordinatesOf(facts.bufferTable + index * facts.bufferBytes);
  int32_t* theirs = &bufferAt(buffers[build], build, index).coord;
  const auto read = [](int32_t* word) { return __atomic_load_n(word, __ATOMIC_ACQUIRE); };
  int32_t* last = &agreed[build][index];
  if (read(ours) == read(last) && read(theirs) == read(last)) return;
  const std::lock_guard<SpinLock> lock(agreeing);
  const int32_t own = read(ours), other = read(theirs);
  if (own != *last) __atomic_store_n(theirs, own, __ATOMIC_RELEASE);
  else if (other != *last) __atomic_store_n(ours, other, __ATOMIC_RELEASE);
  __atomic_store_n(last, own != *last ? own : other, __ATOMIC_RELEASE);
}

Address Server::intern(Address texts, const char* text) {
  constexpr Address kHeader = 8;
  const size_t length = std::strlen(text);
  const auto sizeFor = [](size_t bytes) { return kHeader + (bytes + 3) / 4 * 4; };
  const std::lock_guard<SpinLock> lock(interning);
  Address record = texts;
  for (; record < texts + textBytesUsed; record += sizeFor(*at<uint32_t>(record))) {
    if (*at<uint32_t>(record) == length && std::memcmp(at<char>(record + kHeader), text, length) == 0) return record;
  }
  if (textBytesUsed + sizeFor(length) > size_t(facts.textBytes)) return 0;
  *at<uint32_t>(record) = length;
  std::memcpy(at<char>(record + kHeader), text, length);
  textBytesUsed += sizeFor(length);
  return record;
}
