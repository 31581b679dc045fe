// Units and commands that each try one part of the plug-in interface. scsynth loads them too, as the reference.
#include <algorithm>
#include <cstring>
#include <stdexcept>

#include "SC_PlugIn.h"

static InterfaceTable* ft;

#define CALC(Name) \
  static void Name##_next(Name* unit, int count)
#define PLAIN(Name)                       \
  CALC(Name);                             \
  static void Name##_Ctor(Name* unit) {   \
    SETCALC(Name##_next);                 \
    ClearUnitOutputs(unit, 1);            \
  }                                       \
  CALC(Name)

// (bufnum): what the server says of itself, its tables and a buffer.
struct ProbeFacts : Unit {};
PLAIN(ProbeFacts) {
  const Rate& rate = *unit->mRate;
  const SndBuf& buffer = unit->mWorld->mSndBufs[int(IN0(0))];
  const int at = unit->mWorld->mBufCounter * 131 % 8192, nearPole = 4080 + unit->mWorld->mBufCounter % 32;
  const double facts[] = {rate.mSampleDur, rate.mBufRate, rate.mSlopeFactor, rate.mRadiansPerSample, rate.mFilterSlope,
                          1. * rate.mFilterRemain, 1. * unit->mWorld->mBufCounter, 1. * unit->mParent->mNode.mID,
                          1. * buffer.mask, 1. * buffer.mask1, buffer.sampledur, ft->mSine[at],
                          ft->mSineWavetable[2 * at + 1], std::log(std::abs(ft->mCosecant[nearPole]))};
  for (uint32 i = 0; i < unit->mNumOutputs; i++) std::fill_n(OUT(i), count, facts[i]);
}

// (bus). It keeps its pointer from block to block, as In does.
struct ProbeIn : Unit {
  float* samples;
};
CALC(ProbeIn) {
  const World& world = *unit->mWorld;
  const int bus = IN0(0);
  for (int i = 0; i < count; i++) OUT(0)[i] = world.mAudioBusTouched[bus] == world.mBufCounter ? unit->samples[i] : 0;
  std::fill_n(OUT(1), count, world.mControlBus[bus]);
}
static void ProbeIn_Ctor(ProbeIn* unit) {
  SETCALC(ProbeIn_next);
  unit->samples = unit->mWorld->mAudioBus + int(IN0(0)) * FULLBUFLENGTH;
  ClearUnitOutputs(unit, 1);
}

// (bus, input)
struct ProbeOut : Unit {};
PLAIN(ProbeOut) {
  World& world = *unit->mWorld;
  const bool audio = unit->mCalcRate == calc_FullRate;
  const int bus = IN0(0);
  float* samples = (audio ? world.mAudioBus : world.mControlBus) + bus * count;
  int32& touched = (audio ? world.mAudioBusTouched : world.mControlBusTouched)[bus];
  for (int i = 0; i < count; i++) samples[i] = IN(1)[i] + (touched == world.mBufCounter ? samples[i] : 0);
  touched = world.mBufCounter;
}

struct ProbeNoise : Unit {};
PLAIN(ProbeNoise) {
  for (int i = 0; i < count; i++) OUT(0)[i] = unit->mParent->mRGen->frand2();
}

// (input): wrong if two run at once, except in a supernova build.
struct ProbeStatic : Unit {};
PLAIN(ProbeStatic) {
#ifdef SUPERNOVA
  thread_local
#endif
  static volatile float held;
  for (int i = 0; i < count; i++) {
    held = IN(0)[i];
    for (int wait = 0; wait < 50; wait++) OUT(0)[i] = held;
  }
}

// (blocks, doneAction, node): after so many blocks it reports, pauses another node, and is done.
struct ProbeTimer : Unit {
  int blocks;
  float* kept;
};
static void ProbeTimer_next(ProbeTimer* unit, int) {
  OUT0(0) = ++unit->blocks;
  if (unit->blocks != IN0(0)) return;
  SendTrigger(&unit->mParent->mNode, 7, 0.5);
  SendNodeReply(&unit->mParent->mNode, 8, "/probe", 2, unit->kept);
  if (Node* other = SC_GetNode(unit->mWorld, IN0(2))) NodeRun(other, 0);
  unit->mDone = true;
  DoneAction(IN0(1), unit);
}
static void ProbeTimer_Ctor(ProbeTimer* unit) {
  SETCALC(ProbeTimer_next);
  OUT0(0) = unit->blocks = 0;
  unit->kept = static_cast<float*>(RTAlloc(unit->mWorld, sizeof(float)));
  unit->kept[0] = 1.5;
  unit->kept = static_cast<float*>(RTRealloc(unit->mWorld, unit->kept, 5000));
  unit->kept[1] = 2.5;
}
static void ProbeTimer_Dtor(ProbeTimer* unit) {
  Print("timer %d ended\n", unit->mParent->mNode.mID);
  RTFree(unit->mWorld, unit->kept);
}

// (bytes): like many, it does not check what it gets. A negative number makes it throw.
struct ProbeHog : Unit {
  char *small, *large;
};
static void ProbeHog_Ctor(ProbeHog* unit) {
  SETCALC(*ClearUnitOutputs);
  unit->small = static_cast<char*>(RTAlloc(unit->mWorld, 1000));
  if (IN0(0) < 0) throw std::range_error("a negative size");
  unit->large = static_cast<char*>(RTAlloc(unit->mWorld, IN0(0)));
  *unit->large = 1;
}
static void ProbeHog_Dtor(ProbeHog* unit) {
  RTFree(unit->mWorld, unit->small);
  RTFree(unit->mWorld, unit->large);
}

// (input, length, window): each block's spectrum, and the signal made from that.
struct ProbeFFT : Unit {
  float input[64], spectrum[64], output[64];
  scfft *forward, *inverse;
};
CALC(ProbeFFT) {
  std::copy_n(IN(0), count, unit->input);
  scfft_dofft(unit->forward);
  std::copy_n(unit->spectrum, count, OUT(0));
  scfft_doifft(unit->inverse);
  std::copy_n(unit->output, count, OUT(1));
}
static void ProbeFFT_Ctor(ProbeFFT* unit) {
  SETCALC(ProbeFFT_next);
  SCWorld_Allocator allocator(ft, unit->mWorld);
  const auto window = SCFFT_WindowFunction(IN0(2));
  unit->forward = scfft_create(64, IN0(1), window, unit->input, unit->spectrum, kForward, allocator);
  unit->inverse = scfft_create(64, IN0(1), window, unit->spectrum, unit->output, kBackward, allocator);
  ClearUnitOutputs(unit, 1);
}
static void ProbeFFT_Dtor(ProbeFFT* unit) {
  SCWorld_Allocator allocator(ft, unit->mWorld);
  scfft_destroy(unit->forward, allocator);
  scfft_destroy(unit->inverse, allocator);
}

// (a, b): a stream of sums, or at control rate a reader of one.
struct ProbeSum : Unit {};
PLAIN(ProbeSum) {
  if (count == 0) RESETINPUT(0);
  else OUT0(0) = DEMANDINPUT_A(0, count) + DEMANDINPUT_A(1, count);
}

// Puts out what /u_cmd set.
struct ProbeHold : Unit {
  float value;
};
CALC(ProbeHold) { std::fill_n(OUT(0), count, unit->value); }
static void ProbeHold_Ctor(ProbeHold* unit) {
  SETCALC(ProbeHold_next);
  OUT0(0) = unit->value = 0;
}
static void setHold(Unit* unit, sc_msg_iter* args) {
  const float base = args->getf();
  const size_t letters = std::strlen(args->gets(""));
  static_cast<ProbeHold*>(unit)->value = base + letters + 100 * args->getbsize();
}

// (frames, step): a new buffer, unless `frames` is 0.
static void fillRamp(World* world, SndBuf* buffer, sc_msg_iter* args) {
  if (const int frames = args->geti()) BufAlloc(buffer, 1, frames, world->mSampleRate);
  const float step = args->getf();
  for (int i = 0; i < buffer->samples; i++) buffer->data[i] = i * step;
}

// (lastStage, completion): each stage prints its number, and the last one returns false.
struct Staged {
  int last;
  char completion[256];
};
template <int number> static bool stage(World*, void* data) {
  Print("stage %d\n", number);
  return static_cast<Staged*>(data)->last != number;
}
static void beginStages(World* world, void*, sc_msg_iter* args, void* replyAddress) {
  auto* staged = static_cast<Staged*>(RTAlloc(world, sizeof(Staged)));
  staged->last = args->geti();
  const size_t bytes = args->getbsize();
  if (bytes > 0) args->getb(staged->completion, bytes);
  const auto cleanup = [](World* world, void* data) {
    Print("cleanup\n");
    RTFree(world, data);
  };
  DoAsynchronousCommand(world, replyAddress, "probeStages", staged, stage<2>, stage<3>, stage<4>, cleanup, bytes,
                        bytes > 0 ? staged->completion : nullptr);
}

static void sendThereAndBack(World* world, void*, sc_msg_iter*, void*) {
  const auto there = [](FifoMsg* message) {
    FifoMsg back;
    back.Set(message->mWorld, [](FifoMsg*) { Print("there and back\n"); }, nullptr, nullptr);
    SendMsgToRT(message->mWorld, back);
  };
  FifoMsg message;
  message.Set(world, there, nullptr, nullptr);
  SendMsgFromRT(world, message);
}

PluginLoad(Probes) {
  ft = inTable;
  DefineSimpleUnit(ProbeFacts);
  DefineSimpleUnit(ProbeIn);
  DefineSimpleUnit(ProbeOut);
  DefineSimpleUnit(ProbeNoise);
  DefineSimpleUnit(ProbeStatic);
  DefineDtorUnit(ProbeTimer);
  DefineDtorUnit(ProbeHog);
  DefineDtorUnit(ProbeFFT);
  DefineSimpleUnit(ProbeSum);
  DefineSimpleUnit(ProbeHold);
  DefineUnitCmd("ProbeHold", "set", setHold);
  DefineBufGen("probeRamp", fillRamp);
  DefinePlugInCmd("probeStages", beginStages, nullptr);
  DefinePlugInCmd("probeFifo", sendThereAndBack, nullptr);
#ifdef SUPERNOVA
  // It must lose to the built-in one. scsynth never loads this build.
  ft->fDefineUnit("LFSaw", sizeof(ProbeHold), (UnitCtorFunc)ProbeHold_Ctor, nullptr, 0);
#endif
}
