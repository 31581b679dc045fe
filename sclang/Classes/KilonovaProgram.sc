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

	// The kilonova that installed this file or came with it, or else the one on the PATH.
	*defaultCommand {
		var extension = File.realpath(this.filenameSymbol.asString).dirname.dirname;
		var record = extension +/+ "installation.json";
		var node = "node", script = extension.dirname +/+ "bin" +/+ "kilonova.js";
		if(File.exists(record)) {
			record = record.parseYAMLFile;
			script = record["script"];
			if(File.exists(record["node"])) { node = this.prQuote(record["node"]) };
		};
		^if(File.exists(script)) { node + this.prQuote(script) } { "kilonova" }
	}

	*prQuote { |path|
		^if(thisProcess.platform.name == \windows) { path.quote } { path.shellQuote }
	}

	++ { |options| ^command ++ options }

	+ { |options| ^command + options }

	// Server.scsynth and Server.supernova switch by editing the program's name.
	replace { |find, replacement| ^previous.replace(find, replacement) }

	printOn { |stream| stream << "kilonova, in place of supernova" }

	doesNotUnderstand { |selector ... args| ^command.performList(selector, args) }
}
