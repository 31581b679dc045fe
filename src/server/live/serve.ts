/** Boots a live server, and returns once it has shut down. Control thread. */
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { createWorld } from '../create-world.js';
import { DRIVER_NAMES, type Driver } from '../drivers/driver.js';
import { openDriver } from '../drivers/index.js';
import type { Log } from '../log.js';
import { lockMemory } from '../native.js';
import { type Options, seedOf } from '../options.js';
import { shareWithSclang } from '../sclang-memory.js';
import { shared, startBackground, startHelpers } from '../threads.js';
import type { Receiver, Transport } from '../transport/client.js';
import { listenTcp } from '../transport/tcp.js';
import { listenUdp } from '../transport/udp.js';
import { UserError, messageOf } from '../user-error.js';
import { WORKER_OPTIONS, entryPoint } from '../worker-options.js';
import type { AudioThreadData } from './audio-thread.js';
import { Cue, give } from './cue.js';
import { Lobby } from './lobby.js';
import { touchPages } from './pages.js';
import { rehearse } from './rehearsal.js';
import { Switchboard } from './switchboard.js';
import { watchBlocks } from './watchdog.js';

/** Some clients give up on a boot after 3 s. Default defs that take longer go on loading, and /sync waits for them. */
const DEFAULT_DEFS_MILLISECONDS = 1500;

/** How long a shutdown waits for the audio thread to end the synths that still play. */
const DESTRUCTORS_MILLISECONDS = 500;

async function listen(options: Options, receiver: Receiver): Promise<Transport[]> {
  const { bindAddress, udpPort, tcpPort } = options;
  return [
    ...(udpPort === undefined ? [] : [await listenUdp(bindAddress, udpPort, receiver)]),
    ...(tcpPort === undefined ? [] : [await listenTcp(bindAddress, tcpPort, options, receiver)]),
  ];
}

async function openDevice(options: Options, log: Log): Promise<Driver> {
  const name = DRIVER_NAMES.find((known) => known === options.driver);
  if (options.driver !== name)
    throw new UserError(`--driver takes ${DRIVER_NAMES.join(', ')}, not '${options.driver}'`);
  try {
    return await openDriver(name, { ...options, log: (line) => log.warn(line) });
  } catch (error) {
    throw new UserError(messageOf(error));
  }
}

/** Settles when the audio thread is ready for its first period, with a way to wait for its end. */
async function startAudio(
  { control, epoch }: Switchboard,
  driver: Driver,
  cues: Int32Array,
  fail: (error: Error) => void,
): Promise<() => Promise<void>> {
  const { world, options, code, log } = control;
  const workerData: AudioThreadData = {
    ...shared(world),
    device: driver.handle,
    codePort: code.ports[0],
    priority: driver.priority,
    cues,
    seed: seedOf(options),
    epoch,
    followsWallClock: options.systemClock !== 0,
  };
  const entry = entryPoint('./live/audio-thread.js');
  const audio = new Worker(entry, { ...WORKER_OPTIONS, workerData, transferList: [code.ports[0]] });
  const lost = (cause: string) => fail(new UserError(`the audio thread has stopped: ${cause}`));
  // It ends of itself only when the driver has been closed, and by then nothing can fail.
  audio
    .on('error', (error) => lost(messageOf(error)))
    .on('exit', (code) => lost(`it exited with code ${code}`));
  const [refusal] = (await once(audio, 'message')) as [string];
  if (refusal) log.info(`Audio runs without real-time priority: ${refusal}`);
  const exited = new Promise((resolve) => audio.on('exit', resolve));
  return async () => {
    await Promise.race([exited, sleep(DESTRUCTORS_MILLISECONDS)]);
    control.native.takeMail();
  };
}

/** What a server that has booted tells its owner. */
export interface Booted {
  readonly udpPort: number | undefined;
  readonly tcpPort: number | undefined;
  readonly sampleRate: number;
}

/** Ends at /quit or `stop`. Its threads are left to end with the caller's. */
export async function serve(
  options: Options,
  log: Log,
  stop: AbortSignal,
  onBooted?: (booted: Booted) => void,
): Promise<void> {
  if (stop.aborted) return;
  let quit!: () => void;
  let fail!: (error: Error) => void;
  const ended = new Promise<void>((resolve, reject) => ([quit, fail] = [() => resolve(), reject]));
  stop.addEventListener('abort', quit);

  const lobby = new Lobby();
  const transports = await listen(options, lobby);
  const driver = await openDevice(options, log);
  let unshare: (() => void) | undefined;
  let audioEnded: (() => Promise<void>) | undefined;
  let unwatch: (() => void) | undefined;
  try {
    const world = createWorld(options, driver.sampleRate);
    unshare = shareWithSclang(world, transports[0].port, (line) => log.info(line));
    const background = startBackground(world, log);
    const switchboard = new Switchboard(world, options, log, background, transports, quit);
    switchboard.xruns = () => driver.xruns();
    const { control } = switchboard;
    const { code } = control;

    const boot = async () => {
      const cues = new Int32Array(new SharedArrayBuffer(4));
      const audioReady = startAudio(switchboard, driver, cues, fail);
      const runtimeSent = background('compileRuntime').then((kernels) => code.sendRuntime(kernels));
      startHelpers(control, driver.priority);
      // The compiler's first run is several times slower than the next, and most defs need the same few kernels.
      const compiled = background('compileTypicalDef').then(async (def) => ({
        ...def,
        code: await code.machine.compile(def.encoded),
      }));
      // Without a device, nothing can come too late.
      const heard = driver.name !== 'null';
      if (heard) touchPages(world, options.lockMemory);
      const rehearsed = Promise.all([compiled, runtimeSent]).then(async ([def]) => {
        if (heard) {
          give(cues, Cue.rehearse);
          await rehearse(switchboard, def);
        }
        give(cues, Cue.play);
      });
      // The background has nothing else to do while the others rehearse and the device starts.
      const warmer = compiled.then(
        async () => heard && code.machine.compile(await background('compileRicherDef')),
      );
      warmer.catch(fail);
      switchboard.relayReplies().catch(fail);
      [audioEnded] = await Promise.all([audioReady, rehearsed]);
      const refusal = options.lockMemory ? lockMemory(world.heap.i32) : '';
      if (refusal) log.warn(`Memory is not locked: ${refusal}`);
      const giveUp = (reason: string) => fail(new UserError(reason));
      driver.start(giveUp);
      unwatch = watchBlocks(world, (line) => log.warn(line), giveUp);
      control.loadAtBoot();
      await warmer;
      await Promise.race([control.stages.ended, sleep(DEFAULT_DEFS_MILLISECONDS)]);
      lobby.open(switchboard);
      const ports = transports.map(({ description }) => description).join(', ');
      log.info(`kilonova listens on ${ports}, with ${options.threads} audio threads`);
      log.print('SuperCollider 3 server ready.');
      onBooted?.({
        udpPort: options.udpPort === undefined ? undefined : transports[0].port,
        tcpPort: options.tcpPort === undefined ? undefined : transports.at(-1)?.port,
        sampleRate: driver.sampleRate,
      });
    };
    boot().catch(fail);
    await ended.finally(() => control.disk.closeAll());
  } finally {
    unwatch?.();
    unshare?.();
    await Promise.all([driver.close().then(audioEnded), ...transports.map((transport) => transport.close())]);
  }
}
