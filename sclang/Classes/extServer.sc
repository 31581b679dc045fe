+ Server {
	*kilonova { |command|
		this.program = KilonovaProgram(command, this.program)
	}

	activeThreads_ { |count|
		this.sendMsg('/activeThreads', count)
	}

	queryMetrics { |action|
		this.prAskKilonova('/metrics', [], { |pairs| action.value(Event.newFrom(pairs)) })
	}

	queryThreadLoads { |action|
		this.prAskKilonova('/threadLoads', [], action)
	}

	queryNodeLoads { |action|
		var landmarks = { |rows| rows.keep(-256).reverse.collect(_.first) };
		this.prAskKilonovaForRows('/nodeLoads', landmarks, { |rows|
			var seen = Set.new;
			// A node that moves between two pages may come twice.
			rows = rows.reject { |row| var twice = seen.includes(row[0]); seen.add(row[0]); twice };
			action.value(rows.collect { |row|
				(
					id: row[0], parent: row[1], kind: #[synth, group, parGroup][row[2]], defName: row[3],
					load: row[4], running: row[5] > 0, parallel: row[6] > 0
				)
			})
		})
	}

	queryDefs { |action|
		this.prAskKilonovaForRows('/defControls', { |rows| rows.last.keep(2) }, { |rows|
			var defs = IdentityDictionary.new;
			rows.do { |row|
				var def, index, name, value, controls;
				#def, index, name, value = row;
				controls = defs[def] ?? { [] };
				case
				{ index < 0 } { }
				{ name != '' } { controls = controls.add(name).add(value) }
				{ controls.isEmpty } { controls = [index, value] }
				{ controls[controls.size - 1] = controls.last.asArray.add(value) };
				defs[def] = controls;
			};
			action.value(defs)
		})
	}

	prAskKilonova { |command, args, action|
		OSCFunc({ |msg| action.value(msg.drop(1)) }, command ++ ".reply", addr).oneShot;
		this.sendMsg(command, *args)
	}

	// Replies do not say which request they answer, so only the first of several callers asks, for all.
	prAskKilonovaForRows { |command, resume, action|
		var rows = [], waiting = Library.at(\kilonova, this, command), responder;
		if(waiting.notNil and: { Main.elapsedTime - waiting[\heard] < 3 }) { waiting[\actions].add(action); ^this };
		waiting !? { waiting[\responder].free };
		responder = OSCFunc({ |msg|
			waiting[\heard] = Main.elapsedTime;
			rows = rows.addAll(msg.drop(3).clump(msg[2]));
			if(msg[1] > 0) { this.sendMsg(command, *resume.value(rows)) } {
				responder.free;
				Library.global.removeEmptyAt(\kilonova, this, command);
				waiting[\actions].do(_.value(rows));
			}
		}, command ++ ".reply", addr);
		waiting = (heard: Main.elapsedTime, actions: List[action], responder: responder);
		Library.put(\kilonova, this, command, waiting);
		this.sendMsg(command)
	}
}
