import { homedir } from 'node:os';
import { join } from 'node:path';

/** A part of the folder in which SuperCollider keeps a user's own files: sclang's `Platform.userAppSupportDir`. */
export function userFolder(part: 'synthdefs' | 'Extensions'): string {
  const { XDG_DATA_HOME, LOCALAPPDATA } = process.env;
  const usual = process.platform === 'darwin' ? 'Library/Application Support' : '.local/share';
  return join(XDG_DATA_HOME || LOCALAPPDATA || join(homedir(), usual), 'SuperCollider', part);
}

/** Where sclang looks for classes, and SuperCollider's servers for plug-ins. */
export const extensionFolders = (): string[] => [
  userFolder('Extensions'),
  ...['/usr/local/share', '/usr/share'].map((it) => join(it, 'SuperCollider/Extensions')),
];
