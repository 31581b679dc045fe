// Builds the structures around one unit, in its synth's memory, and keeps them in step at each call.
#include <SC_Graph.h>
#include <SC_Wire.h>
#include <sc_msg_iter.h>

#include <algorithm>
#include <cstring>

#include "caller.h"

namespace {

// A wire, and a stand-in for the unit at its other end.
struct Connection {
  Unit source;
  Wire wire;
  int sourceIndex;
};

// Where the parts of a unit lie. Each unit has a Graph of its own, since its neighbours may be of the other build.
struct Parts {
  Parts(uintptr_t start, const Definition& definition, int ports, int localBuffers) : end(start) {
    graph = take<Graph>(1);
    connections = take<Connection>(ports);
    wires = take<Wire*>(ports);
    samples = take<float*>(ports);
    // GET_BUF accepts one number too many.
    locals = take<WideBuffer>(localBuffers + 1);
    unit = reinterpret_cast<Unit*>(take<char>(std::max(definition.unitBytes, sizeof(Unit))));
  }

  template <typename T> T* take(size_t count) {
    const uintptr_t start = (end + kAlignment - 1) / kAlignment * kAlignment;
    end = start + count * sizeof(T);
    return reinterpret_cast<T*>(start);
  }

  static constexpr size_t kAlignment = 32;
  uintptr_t end;
  Graph* graph;
  Connection* connections;
  Wire** wires;
  float** samples;
  SndBuf* locals;
  Unit* unit;
};

// The calc function of a stand-in for a demand stream.
void pull(Unit* source, int position) {
  // Only a def with such streams has the code that serves them.
  if (source->mCalcRate != calc_DemandRate) return;
  const Caller& caller = *Caller::current;
  const Connection& connection = *reinterpret_cast<Connection*>(source);
  Hosted& hosted = *caller.unit;
  hosted.stream = 2 * connection.sourceIndex + hosted.starting;
  hosted.position = position;
  caller.ask(Service::pull, {hosted.frame, caller.server.addressOf(&hosted)});
  if (position != 0) *connection.wire.mBuffer = hosted.pulled;
}

class Visit {
 public:
  Visit(Server& server, Hosted& hosted)
      : server(server),
        hosted(hosted),
        definition(definitionAt(hosted.definition)),
        world(server.world(hosted.station, definition.build)),
        parts(uintptr_t(server.at<char>(hosted.own)), definition, hosted.inputs + hosted.outputs, hosted.localBufferCount) {}

  void connect() {
    Graph& graph = *parts.graph;
    graph.mNode.mWorld = &world;
    graph.mControls = server.at<float>(hosted.controls);
    graph.mNumControls = hosted.controlCount;
    graph.mLocalSndBufs = parts.locals;
    graph.localBufNum = graph.localMaxBufNum = hosted.localBufferCount;
    for (int i = 0; i < hosted.localBufferCount; i++) {
      SndBuf& buffer = bufferAt(parts.locals, definition.build, i);
      server.describe(buffer, localRecord(i));
      if (definition.build == kSupernova) static_cast<WideBuffer&>(buffer).isLocal = true;
    }
    Unit& unit = *parts.unit;
    place(unit, hosted.rate);
    unit.mNumInputs = hosted.inputs;
    unit.mNumOutputs = hosted.outputs;
    unit.mSpecialIndex = hosted.special;
    unit.mParentIndex = hosted.index;
    unit.mInput = parts.wires;
    unit.mOutput = parts.wires + hosted.inputs;
    unit.mInBuf = parts.samples;
    unit.mOutBuf = parts.samples + hosted.inputs;
    for (int i = 0; i < hosted.inputs + hosted.outputs; i++) {
      const Port& port = server.at<Port>(hosted.ports)[i];
      Connection& connection = parts.connections[i];
      Unit* source = i >= hosted.inputs ? &unit : port.source >= 0 ? &connection.source : nullptr;
      parts.samples[i] = server.at<float>(port.samples);
      parts.wires[i] = &(connection.wire = {source, port.rate, parts.samples[i], *parts.samples[i]});
      place(connection.source, port.rate);
      connection.source.mCalcFunc = pull;
      connection.sourceIndex = port.source;
    }
  }

  void enter() {
    Graph& graph = *parts.graph;
    graph.mNode.mID = hosted.nodeId;
    graph.mRGen = server.at<RGen>(hosted.generator);
    graph.mSampleOffset = hosted.sampleOffset;
    graph.mSubsampleOffset = hosted.subsampleOffset;
    matchCoordinates(true);
    for (int i = 0; i < hosted.busCount; i++) borrowBus(hosted.firstBus + i, loan(i));
  }

  void leave() {
    hosted.done = parts.unit->mDone != 0;
    matchCoordinates(false);
    for (int i = 0; i < hosted.busCount; i++) returnBus(hosted.firstBus + i, loan(i));
  }

  Server& server;
  Hosted& hosted;
  const Definition& definition;
  World& world;
  const Parts parts;

 private:
  void place(Unit& unit, int rate) {
    unit.mWorld = &world;
    unit.mParent = parts.graph;
    unit.mCalcRate = rate;
    unit.mRate = rate == calc_FullRate ? &world.mFullRate : &world.mBufRate;
    unit.mBufLength = unit.mRate->mBufLength;
  }

  Address localRecord(int index) const { return hosted.localBuffers + index * server.facts.bufferBytes; }

  // An FFT chain comes in as a buffer's number, and either side may convert that buffer.
  void matchCoordinates(bool entering) {
    const int globals = server.facts.buffers;
    for (int i = 0; i < hosted.inputs; i++) {
      const float value = server.at<float>(hosted.values)[i];
      if (!(value >= 0 && value < globals + hosted.localBufferCount)) continue;
      const int number = value;
      if (number < globals) {
        server.reconcile(number, definition.build);
        continue;
      }
      int& theirs = bufferAt(parts.locals, definition.build, number - globals).coord;
      int& ours = server.coordinatesOf(localRecord(number - globals));
      (entering ? theirs : ours) = entering ? ours : theirs;
    }
  }

  BusLoan& loan(int index) const {
    return *server.at<BusLoan>(hosted.loans + index * (sizeof(BusLoan) + server.facts.blockBytes));
  }

  static float* samplesOf(BusLoan& loan) { return reinterpret_cast<float*>(&loan + 1); }

  void borrowBus(uint32 bus, BusLoan& loan) {
    if (bus < world.mNumAudioBusChannels) {
      std::copy_n(samplesOf(loan), world.mBufLength, world.mAudioBus + bus * world.mBufLength);
      world.mAudioBusTouched[bus] = uint32(world.mBufCounter) - loan.age;
    }
    if (bus < world.mNumControlBusChannels) {
      world.mControlBus[bus] = loan.control;
      world.mControlBusTouched[bus] = uint32(world.mBufCounter) - loan.controlAge;
    }
  }

  // Leaves in `lent` what must be written to the bus, and tells whether there is anything.
  bool takeChange(float* lent, const float* now, int count, int age, int32 touched) const {
    const bool changed = age > 0 ? touched == world.mBufCounter : std::memcmp(lent, now, count * sizeof(float)) != 0;
    if (!changed) return false;
    const bool whole = hosted.replaces || age > 0;
    for (int i = 0; i < count; i++) lent[i] = whole ? now[i] : now[i] - lent[i];
    return true;
  }

  void returnBus(uint32 bus, BusLoan& loan) {
    loan.written = bus < world.mNumAudioBusChannels &&
                   takeChange(samplesOf(loan), world.mAudioBus + bus * world.mBufLength, world.mBufLength, loan.age,
                              world.mAudioBusTouched[bus]);
    loan.controlWritten = bus < world.mNumControlBusChannels &&
                          takeChange(&loan.control, world.mControlBus + bus, 1, loan.controlAge, world.mControlBusTouched[bus]);
  }
};

}  // namespace

size_t unitBytes(const Definition& definition, int inputs, int outputs, int localBuffers) {
  return Parts(0, definition, inputs + outputs, localBuffers).end + Parts::kAlignment;
}

int serveUnit(Link& link, Request request, Hosted& hosted, int argument, const char* message, int messageBytes) {
  Caller caller(link, true, &hosted);
  Visit visit(caller.server, hosted);
  Unit* unit = visit.parts.unit;
  int outcome = 0;
  caller.constructing = request == Request::construct;
  if (caller.constructing) visit.connect();
  visit.enter();
  try {
    if (request == Request::construct) visit.definition.construct(unit);
    else if (request == Request::calculate) {
      if (unit->mCalcFunc) unit->mCalcFunc(unit, argument);
    } else if (request == Request::destroy) visit.definition.destroy(unit);
    else {
      sc_msg_iter arguments(messageBytes, message);
      // The node, the unit and the command's name.
      arguments.geti();
      arguments.geti();
      arguments.gets();
      visit.definition.commands[argument](unit, &arguments);
    }
  } catch (const PoolExhausted& lack) {
    outcome = std::min<size_t>(lack.bytes / 1024 + 1, 1 << 30);
  } catch (const Interrupted&) {
    return -1;
  } catch (const std::exception& error) {
    print("%s threw an exception: %s\n", visit.definition.name.c_str(), error.what());
    outcome = -1;
  } catch (...) {
    print("%s threw an exception\n", visit.definition.name.c_str());
    outcome = -1;
  }
  settleAllocations(caller, outcome != 0);
  visit.leave();
  return outcome;
}
