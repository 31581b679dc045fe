import { ugen } from '../kit.js';

/**
 * It served the scopes of a server inside sclang's process. A separate scsynth, live or offline, accepts it
 * and leaves the buffer alone, and so do we. Today's scopes use ScopeOut2.
 */
export const ScopeOut = ugen('ScopeOut', { rates: 'ar kr', inputs: ['bufnum'] }, () => undefined);
