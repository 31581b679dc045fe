MySaw : UGen {
	*ar { |freq = 440, iphase = 0, mul = 1, add = 0|
		^this.multiNew('audio', freq, iphase).madd(mul, add)
	}

	*kr { |freq = 440, iphase = 0, mul = 1, add = 0|
		^this.multiNew('control', freq, iphase).madd(mul, add)
	}
}
