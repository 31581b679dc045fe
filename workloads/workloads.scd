// The defs of the built-in workloads of `kilonova scale`. To compile them again: sclang workloads.scd
var pitch = { ExpRand(55, 1760) }, place = { Rand(-1, 1) };
[
	SynthDef(\sine, { Out.ar(0, SinOsc.ar(pitch.()) * 0.001) }),

	SynthDef(\subtractive, {
		var freq = pitch.(), cutoff = SinOsc.kr(freq * 0.002).exprange(300, 5000);
		var tone = RLPF.ar(Saw.ar(freq) + Pulse.ar(freq * 1.006, 0.4), cutoff, 0.3);
		Out.ar(0, Pan2.ar(LeakDC.ar(tone), place.(), 0.01))
	}),

	SynthDef(\note, {
		var freq = pitch.(), level = EnvGen.ar(Env.perc(0.005, 0.2), doneAction: Done.freeSelf);
		Out.ar(0, Pan2.ar(LPF.ar(VarSaw.ar(freq, 0, 0.2), freq * 4) * level, place.(), 0.01))
	}),

	SynthDef(\master, {
		var dry = In.ar(0, 2);
		var mix = [10, 20, 30, 40].sum { |size| GVerb.ar(dry.sum, size, 3, mul: 0.03) } + FreeVerb2.ar(dry[0], dry[1]);
		var bands = mix.collect { |side| BPF.ar(side, Array.geom(24, 60, 1.26), 0.25) };
		var even = bands.collect { |side| Compander.ar(side, side, 0.1, 1, 0.3).sum };
		ReplaceOut.ar(0, Limiter.ar(even))
	}),
].do { |def|
	File.use(thisProcess.nowExecutingPath.dirname +/+ def.name ++ ".scsyndef", "wb", { |file| file.write(def.asBytes) })
};
0.exit;
