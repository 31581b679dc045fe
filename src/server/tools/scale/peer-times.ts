import { join } from 'node:path';
import { serverOptions } from '../../options.js';
import { PeerFailure, timePeer } from './peers.js';
import type { PeerMeasurement } from './results.js';
import { spreadOf } from './statistics.js';
import { type Laboratory, type Subject, onThreads } from './subject.js';

/** A difference of two processes' times that is less than this is mostly chance. */
const LEAST_SECONDS = 0.05;

const lineUp = (peers: readonly string[], counts: readonly number[]) =>
  peers.flatMap((server) => (server === 'scsynth' ? [1] : counts).map((threads) => ({ server, threads })));

export const peerTrialsPerRound = (peers: readonly string[], counts: readonly number[]): number =>
  2 * lineUp(peers, counts).length;

/** Times the peers on one subject: its whole score, less the same score cut off after its warm-up. */
export class PeerTimes {
  readonly #entrants;
  #warmUpScore: string | undefined;

  constructor(
    private readonly lab: Laboratory,
    private readonly subject: Subject,
    private readonly title: string,
  ) {
    this.#entrants = lineUp(lab.peers, lab.options.threads).map((entrant) => ({
      ...entrant,
      seconds: [] as number[],
      failed: false,
    }));
  }

  /** `ownSeconds` is our time on one thread. A peer that takes a hundred times as long has hung. */
  async playRound(ownSeconds: number): Promise<void> {
    const { lab, subject } = this;
    const { score, sampleRate, warmUp, seconds } = subject.trial;
    const patienceSeconds = 60 + (100 * ownSeconds * (warmUp + seconds)) / seconds;
    for (const entrant of this.#entrants) {
      const { server: peer, threads } = entrant;
      const options = serverOptions(onThreads(subject.trial, threads).flags);
      const run = { peer, options, output: join(lab.folder, 'peer.wav'), sampleRate, patienceSeconds };
      try {
        if (entrant.failed) continue;
        const whole = await timePeer({ ...run, score }, lab.signal);
        const start = await timePeer(
          { ...run, score: (this.#warmUpScore ??= subject.writeWarmUp()) },
          lab.signal,
        );
        if (whole - start < LEAST_SECONDS)
          throw new PeerFailure('it is too short to time from outside; raise --seconds or --voices');
        entrant.seconds.push(whole - start);
      } catch (error) {
        if (!(error instanceof PeerFailure)) throw error;
        entrant.failed = true;
        lab.notes.add(
          `${peer}${peer === 'scsynth' ? '' : ` -T ${threads}`} is left out of ${this.title}: ${error.message}.`,
        );
      } finally {
        lab.advance(2);
      }
    }
  }

  /** `own` is our throughput on one thread in each round. */
  measurements(own: readonly number[]): PeerMeasurement[] {
    return this.#entrants
      .filter(({ failed }) => !failed)
      .map(({ server, threads, seconds }) => {
        const throughputs = seconds.map((taken) => this.subject.trial.seconds / taken);
        const speedUp = spreadOf(throughputs.map((throughput, round) => throughput / own[round]));
        return { server, threads, throughput: spreadOf(throughputs), speedUp };
      });
  }
}
