import { readFileSync } from 'node:fs';
import { arch, availableParallelism, cpus, release, totalmem, type } from 'node:os';
import { CAN_FLUSH } from '../../native.js';
import { packageVersion } from '../../version.js';
import type { Machine } from './results.js';

export function describeMachine(peerVersions: Record<string, string>): Machine {
  return {
    processor: cpus()[0]?.model.trim() ?? 'unknown',
    cores: availableParallelism(),
    memoryBytes: totalmem(),
    system: `${type()} ${release()} ${arch()}`,
    versions: { kilonova: packageVersion(), Node: process.versions.node, ...peerVersions },
    nativeAddon: CAN_FLUSH,
  };
}

/** How long the host of a virtual machine has kept its cores waiting, in all. Only Linux tells. */
export function stolenSeconds(): number {
  try {
    return Number(readFileSync('/proc/stat', 'utf8').split(/\s+/)[8]) / 100;
  } catch {
    return 0;
  }
}
