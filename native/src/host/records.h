// The records that the host shares with generated code. src/dsp/hosted/records.ts declares and explains them.
#pragma once

#include <cstdint>

// A place in the shared memory.
using Address = uint32_t;

struct Port {
  Address samples;
  int32_t rate;
  int32_t source;
};

struct BusLoan {
  int32_t age;
  int32_t written;
  int32_t controlAge;
  int32_t controlWritten;
  float control;
  int32_t padding[3];
};

struct Hosted {
  int32_t stream, position;
  float pulled;
  int32_t definition, rate, special, index, inputs, outputs;
  Address ports, values, own, texts, localBuffers;
  int32_t localBufferCount;
  Address controls;
  int32_t controlCount, sampleOffset;
  float subsampleOffset;
  int32_t station;
  Address frame, generator;
  int32_t nodeId, starting, done;
  Address loans;
  int32_t firstBus, busCount, replaces;
};

enum class Request { construct, calculate, destroy, command };

// The kernels that the host calls back.
enum class Service { alloc, free, forwardFft, inverseFft, reply, doneAction, findNode, moveNode, pull, count };

enum class NodeMove { pause, resume, free };

// What src/server/plugins/native-addon.ts tells of a server, in this order.
struct Facts {
  int32_t hostedBytes, blockSize, blockBytes, inputs, outputs, audioBuses, controlBuses, buffers, generators;
  int32_t offline, stations, textBytes;
  Address block, mailFlag, serverNumber, bufferTable;
  // The size of a `Buffer` record, and where its fields lie.
  int32_t bufferBytes, data, channels, frames, sampleRate, coordinates;
};
