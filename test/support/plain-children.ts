// tap puts its module loader into every process that a test starts, and so into each of its workers.
// The server must run as it does for users, and starts several times sooner that way.
import onSpawn from 'process-on-spawn';

onSpawn.removeAllListeners();
delete process.env.NODE_OPTIONS;
