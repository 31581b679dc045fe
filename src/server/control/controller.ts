import type { World } from '../../memory/world.js';
import type { Background, FileRunner } from '../background/tasks.js';
import type { Log } from '../log.js';
import type { Options } from '../options.js';
import type { Argument } from '../osc/decode.js';
import { type Value, encodeMessage, string } from '../osc/encode.js';
import { PluginLoader } from '../plugins/loader.js';
import { NativeCommands } from '../plugins/native-commands.js';
import type { CommandName } from '../protocol/commands.js';
import { type Layout, layOut } from '../protocol/layout.js';
import type { Client } from '../transport/client.js';
import { UserError } from '../user-error.js';
import { ArgumentList } from './argument-list.js';
import { BufferMirror } from './buffer-mirror.js';
import { type Batch, unbundle } from './bundles.js';
import { Clients } from './clients.js';
import { CodePost } from './code-post.js';
import { bufferCommands } from './commands/buffers.js';
import { defCommands, loadDefaultDefs } from './commands/defs.js';
import { promptCommands, serverCommands } from './commands/server.js';
import { soundFileCommands } from './commands/sound-files.js';
import { DefStore } from './def-store.js';
import { Disk } from './disk.js';
import { Newcomers } from './newcomers.js';
import { type Dispatcher, Packer, type Turn } from './packer.js';
import { pathChecker } from './restricted-path.js';
import { PostponedDefs } from './postponed.js';
import { type SlowCommand, type SlowHandlers, Stages } from './stages.js';
import { Symbols } from './symbols.js';

const SLOW_COMMANDS: SlowHandlers = {
  ...bufferCommands,
  ...defCommands,
  ...serverCommands,
  ...soundFileCommands,
};

/** A failure may quote a client's text, which could be as long as a packet. */
const MOST_QUOTED = 2000;

/** What differs between playing live and rendering a score. */
export interface Host {
  /** Has the audio thread run a slow command's installs, then its completion message. */
  install(command: SlowCommand): Promise<void> | void;
  /** Called once, when something first streams. */
  startDisk(): FileRunner;
  /** Settles once the pointer and the keys are being followed. Without it they stay at rest. */
  followDesktop?(): Promise<void>;
  /** Settles once a thread is there to collect heaps. Offline the engine does so itself. */
  startCollector?(): Promise<void>;
  /** How often the device has missed a period. */
  xruns?(): number;
  quit(): void;
}

/** The control thread's state, and its ways of answering clients. */
export class Controller implements Dispatcher {
  readonly layout: Layout;
  readonly symbols = new Symbols();
  readonly stages = new Stages(this);
  readonly newcomers = new Newcomers(this.stages);
  readonly postponed = new PostponedDefs(this);
  readonly plugins = new PluginLoader(this);
  readonly native = new NativeCommands(this);
  readonly clients: Clients;
  readonly code: CodePost;
  readonly defs: DefStore;
  readonly buffers: BufferMirror;
  readonly disk: Disk;
  readonly packer: Packer;
  readonly allowedPath: (path: string) => string;
  /** What /dumpOSC has said. */
  dumpMode = 0;

  constructor(
    readonly world: World,
    readonly options: Options,
    readonly log: Log,
    readonly background: Background,
    readonly host: Host,
  ) {
    this.layout = layOut(world);
    this.clients = new Clients(options.maxLogins);
    this.code = new CodePost(world, this.layout);
    this.defs = new DefStore(world, this.layout, this.symbols, this.code);
    this.disk = new Disk(
      () => host.startDisk(),
      (line) => this.log.warn(line),
    );
    this.buffers = new BufferMirror(world.heap, this.layout.samples, this.disk);
    this.packer = new Packer(world.heap, this.layout.draft, this.symbols, this);
    this.allowedPath = pathChecker(options.restrictedPath);
  }

  /** Starts loading the plug-ins, and the default folder of defs if -D says so, as the first slow commands. */
  loadAtBoot(): void {
    this.plugins.start();
    if (this.options.loadDefs) this.stages.addOwn('/d_loadDir', loadDefaultDefs);
  }

  /** Takes a packet apart as `unbundle` does. A malformed one fails, and has no batches. */
  batchesOf(client: Client, ...packet: Parameters<typeof unbundle>): Batch[] {
    try {
      return unbundle(...packet);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      this.fail(client, '#bundle', error.message);
      return [];
    }
  }

  send(client: Client, address: string, values: readonly Value[]): void {
    const packet = encodeMessage(address, values);
    if (packet.length <= client.maxReply) return client.send(packet);
    const sizes = `${packet.length} bytes, and ${client.key} can take ${client.maxReply}`;
    this.fail(client, address.replace(/\.reply$/, ''), `the reply has ${sizes}; use TCP, or ask for less`);
  }

  notify(address: string, values: readonly Value[]): void {
    if (this.clients.logins.size === 0) return;
    const packet = encodeMessage(address, values);
    for (const client of this.clients.logins.values()) client.send(packet);
  }

  fail(client: Client, address: string, reason: string, subject: readonly Value[] = []): void {
    const texts = [address, reason].map((text) => text.slice(0, MOST_QUOTED).replaceAll('\0', ' '));
    this.log.warn(`FAILURE IN SERVER ${texts.join(' ').replaceAll('\n', ' ')}`);
    client.send(encodeMessage('/fail', [...texts.map(string), ...subject]));
  }

  handles(name: CommandName): boolean {
    return name in SLOW_COMMANDS || name in promptCommands;
  }

  turnFor(name: CommandName, list: Argument[], client: Client): Turn {
    const args = new ArgumentList(list);
    const slow = SLOW_COMMANDS[name];
    if (slow) return () => this.stages.add(`/${name}`, args, client, slow);
    return () => {
      try {
        promptCommands[name]?.(args, client, this);
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
        this.fail(client, `/${name}`, error.message);
      }
    };
  }

  refusal(address: string, reason: string, client: Client): Turn {
    return () => this.fail(client, address, reason);
  }
}
