// What Server.kilonova puts in Server.program. sclang passes options.threads only to a program whose name
// ends in "supernova", so this has such a name, and joins the options to kilonova's command instead.
KilonovaProgram {
	var <command, <previous;

	*new { |command, previous|
		if(previous.isKindOf(this)) { previous = previous.previous };
		command = command ?? { this.defaultCommand };
		if(thisProcess.platform.name != \windows) { command = "exec" + command };
		^super.newCopyArgs(command, previous)
	}

	// The kilonova that this file came with or, if the file was copied elsewhere, the one on the PATH.
	*defaultCommand {
		var package = File.realpath(this.filenameSymbol.asString).dirname.dirname.dirname;
		var script = package +/+ "bin" +/+ "kilonova.js";
		^if(File.exists(script)) { "node" + thisProcess.platform.formatPathForCmdLine(script) } { "kilonova" }
	}

	++ { |options| ^command ++ options }

	+ { |options| ^command + options }

	// Server.scsynth and Server.supernova switch by editing the program's name.
	replace { |find, replacement| ^previous.replace(find, replacement) }

	printOn { |stream| stream << "kilonova, in place of supernova" }

	doesNotUnderstand { |selector ... args| ^command.performList(selector, args) }
}
