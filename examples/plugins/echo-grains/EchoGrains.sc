EchoGrains : UGen {
	*ar { |in, trig = 0, dur = 0.1, echoes = 4, ratio = 1.5, decay = 0.6, mul = 1, add = 0|
		^this.multiNew('audio', in, trig, dur, echoes, ratio, decay).madd(mul, add)
	}
}
