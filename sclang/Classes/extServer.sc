+ Server {
	*kilonova { |command|
		this.program = KilonovaProgram(command, this.program)
	}
}
