// The source of instruments.scsyndef. To compile it again: sclang instruments.scd
var defs = [
	SynthDef(\bell, { |freq = 440, amp = 0.1, pan = 0, decay = 2|
		var level = EnvGen.ar(Env.perc(0.004, decay, 1, -6), doneAction: Done.freeSelf);
		var strike = SinOsc.ar(freq * 3) * EnvGen.kr(Env.perc(0.001, decay / 4, 1.2, -6));
		OffsetOut.ar(0, Pan2.ar(SinOsc.ar(freq, strike) * level, pan, amp));
	}),

	SynthDef(\pad, { |freq = 110, amp = 0.1, pan = 0, length = 4|
		var level = EnvGen.kr(Env([0, 1, 0.7, 0], [0.4, 0.5, 0.7] * length, \sin), doneAction: Done.freeSelf);
		var tone = RLPF.ar(Saw.ar(freq), freq * (level * 2.5 + 1.2), 0.7);
		Out.ar(0, Pan2.ar(tone * level, pan, amp));
	}),

	SynthDef(\hall, { |length = 20|
		var dry = In.ar(0, 2);
		var echo = CombC.ar(LPF.ar(dry.reverse, 2500), 0.6, [0.375, 0.5625], 3) * 0.25 + dry;
		var fade = EnvGen.kr(Env([1, 1, 0], [length - 2, 2], \sin));
		ReplaceOut.ar(0, FreeVerb2.ar(echo[0], echo[1], 0.35, 0.85, 0.5) * fade);
	}),
];

File.use(thisProcess.nowExecutingPath.dirname +/+ "instruments.scsyndef", "wb", { |file| defs.writeDef(file) });
0.exit;
