/** The report as one tidy table. Columns may be added, but never renamed. */
import { stringify } from 'csv-stringify/sync';
import type { Experiment, Measurement, Results, Spread } from '../results.js';
import { ACTIVITIES } from './tables.js';
import { commandLine, printable, versionsOf } from './words.js';

const COLUMNS = [
  ...['workload', 'voices', 'block_size', 'server', 'kind', 'threads'],
  ...['throughput', 'throughput_least', 'throughput_most', 'speed_up', 'speed_up_least', 'speed_up_most'],
  ...[
    'efficiency',
    'deadline_us',
    'block_median_us',
    'block_p99_us',
    'block_worst_us',
    'blocks',
    'late_blocks',
  ],
  ...['most_voices', 'most_voices_at_limit', ...ACTIVITIES.map((activity) => `share_${activity}`)],
  ...['prediction_error', 'speed_up_limit', 'seconds', 'repeats', 'sample_rate'],
  ...['processor', 'cores', 'memory_bytes', 'system', 'versions', 'native_addon', 'date', 'command'],
];

const spread = (name: string, { median, least, most }: Spread) => ({
  [name]: median,
  [`${name}_least`]: least,
  [`${name}_most`]: most,
});

const measured = (server: string, it: Pick<Measurement, 'threads' | 'throughput' | 'speedUp'>) => ({
  server,
  kind: 'measured',
  threads: it.threads,
  ...spread('throughput', it.throughput),
  ...spread('speed_up', it.speedUp),
});

const details = ({ efficiency, blocks, capacity, time }: Measurement) => ({
  efficiency,
  block_median_us: blocks.median,
  block_p99_us: blocks.percentile99,
  block_worst_us: blocks.worst,
  blocks: blocks.count,
  late_blocks: blocks.late,
  most_voices: capacity?.voices,
  most_voices_at_limit: capacity?.atLimit,
  ...Object.fromEntries(ACTIVITIES.map((activity) => [`share_${activity}`, time[activity]])),
});

const rowsOf = ({ measurements, peers, prediction }: Experiment) => [
  ...measurements.map((it) => ({ ...measured('kilonova', it), ...details(it) })),
  ...peers.map((it) => measured(it.server, it)),
  ...prediction.speedUps.map(({ cores, speedUp }) => ({
    server: 'kilonova',
    kind: 'predicted',
    threads: cores,
    speed_up: speedUp,
    efficiency: speedUp / cores,
    prediction_error: prediction.checks.find(({ threads }) => threads === cores)?.error,
    speed_up_limit: prediction.limit,
  })),
];

export function csvOf({ date, machine, settings, experiments }: Results): string {
  const setUp = {
    repeats: settings.repeats,
    sample_rate: settings.sampleRate,
    processor: machine.processor,
    cores: machine.cores,
    memory_bytes: machine.memoryBytes,
    system: machine.system,
    versions: versionsOf(machine),
    native_addon: machine.nativeAddon,
    date,
    command: commandLine(settings),
  };
  const rows = experiments.flatMap((experiment) =>
    rowsOf(experiment).map((row) => ({
      workload: experiment.workload,
      voices: experiment.voices,
      block_size: experiment.blockSize,
      deadline_us: experiment.deadlineMicroseconds,
      seconds: experiment.seconds,
      ...row,
      ...setUp,
    })),
  );
  return stringify(rows, {
    header: true,
    columns: COLUMNS,
    escape_formulas: true,
    // Spreadsheets in many countries split at semicolons, which would begin a cell inside a name.
    quoted_match: /;/,
    cast: {
      boolean: String,
      string: printable,
      // A minus sign is no formula.
      number: (value) => ({
        value: String(Number.isInteger(value) ? value : Number(value.toPrecision(6))),
        escape_formulas: false,
      }),
    },
  });
}
