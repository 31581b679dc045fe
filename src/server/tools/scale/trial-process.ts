/** The entry point of the process that plays trials. The first trial's flags hold for all. */
import { exitWithin } from '../../native.js';
import { messageOf } from '../../user-error.js';
import { TimedPlayer } from './timed-player.js';
import type { Answer, Outcome, Trial } from './trial.js';

let player: TimedPlayer | undefined;

const play = async (trial: Trial): Promise<Outcome> =>
  (player ??= await TimedPlayer.start(trial)).play(trial);

process.once('disconnect', () => (exitWithin(1, 1), process.exit(1)));
process.on('message', (trial: Trial) => {
  const answer = (message: Answer) => process.send?.(message);
  play(trial).then(answer, (error: unknown) => answer({ failure: messageOf(error) }));
});
