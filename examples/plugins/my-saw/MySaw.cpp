// A sawtooth from -1 to 1, as a compiled SuperCollider plug-in. docs/native-plugins.md shows how to build it.
#include "SC_PlugIn.h"

static InterfaceTable* ft;

struct MySaw : Unit {
  double phase;
};

static void MySaw_next(MySaw* unit, int count) {
  const float* freq = IN(0);
  float* out = OUT(0);
  // An input that is not audio has one value for the whole block.
  const int stride = INRATE(0) == calc_FullRate ? 1 : 0;
  const double perHertz = 2 / SAMPLERATE;
  double phase = unit->phase;
  for (int i = 0; i < count; i++) {
    // Read first: the output may share the input's memory.
    const double step = freq[i * stride] * perHertz;
    out[i] = phase;
    phase += step;
    if (phase >= 1) phase -= 2;
    else if (phase < -1) phase += 2;
  }
  unit->phase = phase;
}

static void MySaw_Ctor(MySaw* unit) {
  SETCALC(MySaw_next);
  unit->phase = IN0(1);
  OUT0(0) = unit->phase;
}

PluginLoad(MySaw) {
  ft = inTable;
  DefineSimpleUnit(MySaw);
}
