/** What the control thread does with each reply of the audio thread. */
import { Fault } from '../../memory/records.js';
import { readText } from '../../memory/statics.js';
import { formatNumber } from '../format.js';
import { type Value, double, float, int, string } from '../osc/encode.js';
import { ALL_COMMAND_NAMES, Command } from '../protocol/commands.js';
import { wordFailure } from '../protocol/failures.js';
import { ANSWERS, NOTIFICATIONS, REPLY_NAMES, type REPORTS, ReplyRecord, Tag } from '../protocol/words.js';
import type { Client } from '../transport/client.js';
import type { Controller } from './controller.js';
import { nodeLoads } from './lists.js';
import { metrics } from './metrics.js';
import { traceText, treeText } from './tree-text.js';

type Report = (control: Controller, values: Value[], client: Client) => void;

const numbers = (values: Value[]) => values.map(({ value }) => Number(value));

const REPORT_HANDLERS: Record<(typeof REPORTS)[number], Report> = {
  reached: (control, values) => control.packer.take(numbers(values)[0])?.(),
  dropped: (control, values) => control.packer.take(numbers(values)[0]),

  defRemoved(control, values) {
    const [def, name] = numbers(values);
    control.defs.removed(def, name);
  },

  defReleased(control, values) {
    const name = control.defs.released(numbers(values)[0]);
    if (name !== undefined) control.notify('/d_removed', [string(name)]);
  },

  bufferRate(control, values) {
    const [index, sampleRate] = numbers(values);
    control.buffers.rateChanged(index, sampleRate);
  },

  disk({ buffers, disk }, values) {
    const [index, data, request] = numbers(values);
    const samples = buffers.get(index);
    // Otherwise a command has replaced the samples, and the audio thread has yet to hear of it.
    if (samples.data === data >>> 0) disk.request(index, samples, request);
  },

  failure(control, values, client) {
    const [command, failure, detail] = numbers(values);
    const context = { config: control.world.config, text: (symbol: number) => control.symbols.text(symbol) };
    const address = command === Command.none ? '#bundle' : `/${ALL_COMMAND_NAMES[command]}`;
    control.fail(client, address, wordFailure(failure, detail, context));
  },

  status(control, values, client) {
    const { sampleRate } = control.world.config;
    const drift = Number(values.pop()?.value);
    const status = [int(1), ...values, double(sampleRate), double(sampleRate * (1 + drift))];
    control.newcomers.answerPoll(client, () => control.send(client, '/status.reply', status));
  },

  metrics: (control, values, client) =>
    control.send(client, '/metrics.reply', metrics(control, numbers(values))),
  nodeLoads: (control, values, client) =>
    control.send(client, '/nodeLoads.reply', nodeLoads(control, values)),

  late: ({ log }, values) => log.warn(`late ${numbers(values)[0].toFixed(9)}`),
  lost: ({ log }, [count]) =>
    log.warn(`${count.value} replies were lost: they came faster than they could be sent`),
  tree: ({ log }, values) => log.print(treeText(values)),
  trace: ({ log }, [units, ...tree]) => log.print(traceText(tree, Number(units.value))),
  unitReply: (control, [address, ...values]) => control.notify(`${address.value}`, values),

  pluginMail: (control) => control.native.takeMail(),

  unitPrint({ log }, [text, ...values]) {
    const words = Int32Array.from(numbers(values));
    const floats = new Float32Array(words.buffer);
    let next = 0;
    const fill = (mark: string) => (mark === '%d' ? `${words[next++]}` : formatNumber(floats[next++] ?? NaN));
    log.warn(`${text.value}`.replace(/%[%dg]/g, (mark) => (mark === '%%' ? '%' : fill(mark))));
  },

  outOfMemory({ log, world }, values) {
    const [id, def, unit, kilobytes] = values.map(({ value }) => value);
    const pool = `the real-time memory pool of ${world.config.poolBytes / 1024} kB`;
    log.warn(
      `Node ${id} (${def}) was freed: ${unit} could not get ${kilobytes} kB from ${pool}; raise it with -m`,
    );
  },

  heapFull: ({ log }, [id, def, heap, kilobytes]) =>
    log.warn(`Node ${id.value} (${def.value}) was freed: ${heap.value} (${kilobytes.value} kB) is full`),

  heapPastQuarter({ log }, values) {
    const [id, def, heap, kilobytes] = values.map(({ value }) => value);
    log.warn(
      `Node ${id} (${def}): ${heap} (${kilobytes} kB) is over a quarter full; the rest is its safety margin`,
    );
  },

  fault({ log }, [id, def, fault]) {
    const cause =
      fault.value === Fault.trap ? 'its code trapped' : 'the thread that was running it has stopped';
    log.warn(`Node ${id.value} (${def.value}) was freed: ${cause}`);
  },

  silenced: ({ log }, [bus]) =>
    log.warn(`Output bus ${bus.value} has NaN or infinity: the device gets silence for those samples`),
  badOutput: ({ log }, [id, def, bus]) =>
    log.warn(`Node ${id.value} (${def.value}) puts NaN or infinity on output bus ${bus.value}`),
};

function valueAt({ world: { heap }, symbols }: Controller, at: number): Value {
  const word = heap.i32[at + 1];
  switch (heap.i32[at]) {
    case Tag.float:
      return float(heap.f32[at + 1]);
    case Tag.symbol:
      return string(symbols.text(word));
    case Tag.text:
      return string(readText(heap, word));
    case Tag.controlBus:
      return string(`c${word}`);
    case Tag.audioBus:
      return string(`a${word}`);
    default:
      return int(word);
  }
}

/** Deals with the oldest reply. Returns false if there is none. */
export function takeReply(control: Controller): boolean {
  const ring = control.layout.replies;
  const start = ring.peek();
  if (start < 0) return false;
  const { i32 } = control.world.heap;
  const kind = i32[start + ReplyRecord.kind];
  const client = control.clients.byNumber(i32[start + ReplyRecord.client]);
  const values: Value[] = [];
  for (let at = start + ReplyRecord.arguments; at < start + ring.length; at += 2)
    values.push(valueAt(control, at));
  ring.release();

  const name = REPLY_NAMES[kind];
  if (kind < ANSWERS.length) control.send(client, name, values);
  else if (kind < ANSWERS.length + NOTIFICATIONS.length) control.notify(name, values);
  else REPORT_HANDLERS[name as keyof typeof REPORT_HANDLERS](control, values, client);
  return true;
}
