import { LIMITS } from '../../limits.js';
import type { Heap } from '../../memory/heap.js';
import { Mapping } from '../../memory/records.js';
import { type Argument, MessageReader, TOO_MANY_VALUES, Type } from '../osc/decode.js';
import { COMMAND_NAMES, Command, type CommandName, NUMBERED_COMMANDS } from '../protocol/commands.js';
import { BUS_SHIFT, MAPPING_SHIFT, Message, Packet, Tag } from '../protocol/words.js';
import type { Client } from '../transport/client.js';
import { UserError } from '../user-error.js';
import { NOBODY } from './clients.js';
import type { Symbols } from './symbols.js';
import { WaitingRoom, bytesOf } from './waiting-room.js';

/** What to do on the control thread when the audio thread reaches a place in a packet. */
export type Turn = () => void;

/** Decides what becomes of the messages that the audio thread does not carry out itself. */
export interface Dispatcher {
  handles(name: CommandName): boolean;
  turnFor(name: CommandName, args: Argument[], client: Client): Turn;
  refusal(address: string, reason: string, client: Client): Turn;
}

/** Clients' messages stop short of a record's end, which leaves room for the tickets that close it. */
const MESSAGE_WORDS = 2 * LIMITS.packetValues.most;
const MOST_BUS = 2 ** (31 - BUS_SHIFT) - 1;
const [LETTER_C, LETTER_A, ZERO] = Buffer.from('ca0');

/** The tag of a text. Any that starts with c or a may stand for a bus, whose index is the digits that follow. */
function symbolTag(bytes: Buffer, from: number): number {
  if (bytes[from] !== LETTER_C && bytes[from] !== LETTER_A) return Tag.symbol;
  const mapping = bytes[from] === LETTER_C ? Mapping.controlBus : Mapping.audioBus;
  let bus = 0;
  for (let at = from + 1; bytes[at] >= ZERO && bytes[at] <= ZERO + 9; at++) {
    bus = Math.min(10 * bus + bytes[at] - ZERO, MOST_BUS);
  }
  return Tag.symbol | (mapping << MAPPING_SHIFT) | (bus << BUS_SHIFT);
}

/** Turns OSC messages into a packet of typed words, one packet at a time. Control thread. */
export class Packer {
  /** The index of the packet's first word. It is whole after every call. */
  readonly start: number;
  readonly #words: Int32Array;
  readonly #floats: Float32Array;
  readonly #reader = new MessageReader();
  /** Command numbers, by the symbol of their address. */
  readonly #commands: number[] = [];
  readonly #isDispatched: boolean[];
  readonly #turns = new Map<number, { turn: Turn; bytes: number }>();
  readonly #waiting = new WaitingRoom();
  #nextTicket = 0;
  #at = 0;

  constructor(
    private readonly heap: Heap,
    address: number,
    private readonly symbols: Symbols,
    private readonly dispatcher: Dispatcher,
  ) {
    this.start = address >> 2;
    this.#words = heap.i32;
    this.#floats = heap.f32;
    this.#isDispatched = COMMAND_NAMES.map((name) => dispatcher.handles(name));
    for (const [command, name] of COMMAND_NAMES.entries()) {
      this.#commands[symbols.intern(`/${name}`)] = this.#commands[symbols.intern(name)] = command;
    }
  }

  get length(): number {
    return this.#at - this.start;
  }

  begin(clientNumber: number, time: number): void {
    this.#words[this.start + Packet.client] = clientNumber;
    this.heap.f64[(this.start + Packet.time) >> 1] = time;
    this.#at = this.start + Packet.messages;
    this.#words[this.start + Packet.length] = this.length;
  }

  /** Adds the messages whose starts and ends are `spans[from]` to `spans[to - 1]`: all, or a refusal of all. */
  addMessages(client: Client, bytes: Buffer, spans: readonly number[], from = 0, to = spans.length): void {
    const start = this.#at;
    let ticket = this.#nextTicket;
    for (let i = from; i < to && this.length <= MESSAGE_WORDS; i += 2) {
      this.#addMessage(client, bytes, spans[i], spans[i + 1]);
    }
    if (this.length <= MESSAGE_WORDS) return;
    for (; ticket !== this.#nextTicket; ticket = (ticket + 1) | 0) this.take(ticket);
    this.#at = start;
    this.#refuse('#bundle', TOO_MANY_VALUES, client);
  }

  /** Adds a command of the server's own: its number and integer arguments, or an encoded message. */
  addCommand(given: number[] | Buffer): void {
    if (!Array.isArray(given)) return this.addMessages(NOBODY, given, [0, given.length]);
    const [command, ...values] = given;
    const message = this.#open(command);
    for (const value of values) this.#put(Tag.int, value);
    this.#close(message);
  }

  addTurn(turn: Turn, bytes = 0): void {
    this.#turns.set(this.#nextTicket, { turn, bytes });
    this.#waiting.enter(bytes);
    this.addCommand([Command.ticket, this.#nextTicket]);
    this.#nextTicket = (this.#nextTicket + 1) | 0;
  }

  /** Gives up what was kept under a ticket. */
  take(ticket: number): Turn | undefined {
    const kept = this.#turns.get(ticket);
    this.#turns.delete(ticket);
    if (kept) this.#waiting.leave(kept.bytes);
    return kept?.turn;
  }

  /** A refusal keeps its place among the replies, unless too much is waiting already. */
  #refuse(address: string, reason: string, client: Client): void {
    const refusal = this.dispatcher.refusal(address, reason, client);
    if (this.#waiting.objection(address.length)) refusal();
    else this.addTurn(refusal, address.length);
  }

  #addDispatched(name: CommandName, args: Argument[], client: Client): void {
    const bytes = bytesOf(args);
    const objection = this.#waiting.objection(bytes);
    // At once, since the packet may be timed for much later.
    if (objection) this.dispatcher.refusal(`/${name}`, objection, client)();
    else this.addTurn(this.dispatcher.turnFor(name, args, client), bytes);
  }

  #addMessage(client: Client, bytes: Buffer, start: number, end: number): void {
    const reader = this.#reader;
    const message = this.#at;
    let name: CommandName | undefined;
    try {
      reader.open(bytes, start, end);
      const command =
        reader.command >= 0
          ? reader.command
          : this.#commands[this.symbols.known(bytes, reader.from, reader.to)];
      if (reader.command < NUMBERED_COMMANDS) name = COMMAND_NAMES[command];
      if (name === undefined) {
        const address = reader.command >= 0 ? '' : reader.text();
        return this.#refuse(address, 'Command not found', client);
      }
      reader.openArguments();
      if (this.#isDispatched[command]) this.#addDispatched(name, reader.rest(), client);
      else this.#addFast(command, start, end);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      this.#at = message;
      this.#refuse(name ? `/${name}` : '', error.message, client);
    }
  }

  #addFast(command: number, start: number, end: number): void {
    const reader = this.#reader;
    const message = this.#open(command);
    if (command === Command.u_cmd) this.#putRaw(start, end);
    for (let type = reader.next(); type !== Type.end && this.length <= MESSAGE_WORDS; type = reader.next()) {
      if (type === Type.int) this.#put(Tag.int, reader.value);
      else if (type === Type.float) {
        this.#put(Tag.float, 0);
        this.#floats[this.#at - 1] = reader.value;
      } else if (type === Type.string) {
        const { bytes, from, to } = reader;
        this.#put(symbolTag(bytes, from), this.symbols.find(bytes, from, to));
      } else this.#put(type === Type.open ? Tag.open : type === Type.close ? Tag.close : Tag.other, 0);
    }
    this.#close(message);
  }

  /** For compiled plug-ins: the size of what follows the message's address, then its words as they are. */
  #putRaw(start: number, end: number): void {
    const { bytes, command } = this.#reader;
    const from = start + (command >= 0 ? 4 : (bytes.indexOf(0, start) - start + 4) & ~3);
    const size = Math.max(0, end - from) & ~3;
    if (this.length + size / 2 > MESSAGE_WORDS) throw new UserError(TOO_MANY_VALUES);
    this.#put(Tag.int, size);
    for (let at = from; at < from + size; at += 4) this.#put(Tag.int, bytes.readInt32LE(at));
  }

  #open(command: number): number {
    const message = this.#at;
    this.#words[message + Message.command] = command;
    this.#at += Message.arguments;
    return message;
  }

  #put(tag: number, value: number): void {
    this.#words[this.#at++] = tag;
    this.#words[this.#at++] = value;
  }

  #close(message: number): void {
    this.#words[message + Message.length] = this.#at - message;
    this.#words[this.start + Packet.length] = this.length;
  }
}
