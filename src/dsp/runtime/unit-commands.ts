/** A /u_cmd waits in its synth's list until its unit's next block, where the unit has its inputs, locks and log. */
import { poolFree } from '../../memory/pool.js';
import { Synth, UnitCommand } from '../../memory/records.js';
import {
  type Float,
  type FloatLike,
  type Int,
  type IntLike,
  Cells,
  addressOf,
  breakIf,
  f32,
  f64,
  i32,
  ints,
  kernel,
  loop,
  loopWhile,
  procedure,
  returnIf,
  select,
  switchOn,
  variable,
  view,
  when,
} from '../../wasm/index.js';

/** The numbers that follow a command's name. */
export interface CommandArguments {
  readonly count: Int;
  float(index: IntLike, fallback?: FloatLike): Float;
  int(index: IntLike, fallback?: IntLike): Int;
}

/** For compiled plug-ins, which read the whole message as OSC. */
export interface WholeCommand extends CommandArguments {
  readonly message: Int;
  readonly messageBytes: Int;
}

/** (synth, unit): the address of the link to the unit's oldest command, or 0. */
const findCommand = kernel('findUnitCommand', [i32, i32], i32, (synth, unit) => {
  const link = variable(i32, addressOf(view(Synth, synth).commands));
  loop(() => {
    const command = view(UnitCommand, ints(link).at(0));
    breakIf(command.address.eq(0));
    returnIf(command.unit.eq(unit), link.get());
    link.set(addressOf(command.next));
  });
  return i32(0);
});

/** (link): takes a command out of its list, and frees it. */
const dropCommand = procedure('dropUnitCommand', [i32], (link) => {
  const command = view(UnitCommand, ints(link).at(0));
  ints(link).at(0).set(command.next);
  poolFree(command.address);
});

export function dropCommands(synth: Int): void {
  const { commands } = view(Synth, synth);
  loopWhile(
    () => commands.ne(0),
    () => dropCommand(addressOf(commands)),
  );
}

function argumentsOf(command: Int): WholeCommand {
  const count = view(UnitCommand, command).count.get();
  const values = new Cells(f64, command.add(UnitCommand.bytes));
  const at = (index: IntLike, fallback: FloatLike) => {
    const given = i32(index).below(count);
    return select(given, values.at(select(given, i32(index), 0)), f64(fallback));
  };
  return {
    count,
    message: command.add(UnitCommand.bytes).add(count.mul(8)),
    messageBytes: view(UnitCommand, command).messageBytes.get(),
    float: (index, fallback = 0) => f32(at(index, fallback)),
    int: (index, fallback = 0) => i32(at(index, fallback)),
  };
}

/** Carries out the unit's waiting commands, in the order in which they came. */
export function takeCommands(
  synth: Int,
  unit: number,
  handlers: readonly ((args: WholeCommand) => void)[],
): void {
  when(view(Synth, synth).commands.ne(0), () =>
    loop(() => {
      const link = findCommand(synth, unit);
      breakIf(link.eq(0));
      const command = ints(link).at(0).get();
      const args = argumentsOf(command);
      switchOn(
        view(UnitCommand, command).number,
        handlers.map((handle) => () => handle(args)),
      );
      dropCommand(link);
    }),
  );
}
