/** What `top` asks of a server. */
import { UserError } from '../../user-error.js';
import { type Answer, type Connection, describeAddress } from './connection.js';

/** The server goes on after the last of so many nodes that is still there. */
const LANDMARKS = 256;

export const Kind = { synth: 0, group: 1, parallelGroup: 2 } as const;

export interface NodeLoad {
  readonly id: number;
  readonly parent: number;
  readonly kind: number;
  readonly def: string;
  /** Percent of real time; negative until it has been measured. */
  readonly load: number;
  readonly running: boolean;
  readonly parallel: boolean;
}

export interface Snapshot {
  readonly metrics: Readonly<Record<string, number>>;
  readonly threadLoads: readonly number[];
  /** In the order of the tree. */
  readonly nodes: readonly NodeLoad[];
}

function rowsOf(values: Answer, fields: number): Answer[] {
  const length = fields > 0 ? Math.floor(values.length / fields) : 0;
  return Array.from({ length }, (_, row) => values.slice(row * fields, (row + 1) * fields));
}

async function askNodes(server: Connection): Promise<NodeLoad[]> {
  const nodes: NodeLoad[] = [];
  const seen = new Set<number>();
  for (;;) {
    const landmarks = nodes.slice(-LANDMARKS).map(({ id }) => id);
    const [more, fields, ...values] = await server.ask('/nodeLoads', landmarks.reverse());
    const known = nodes.length;
    for (const row of rowsOf(values, Number(fields))) {
      const [id, parent, kind, , load, running, parallel] = row.map(Number);
      // A node that moves between two pages may come twice.
      if (seen.has(id)) continue;
      seen.add(id);
      nodes.push({ id, parent, kind, def: `${row[3]}`, load, running: running > 0, parallel: parallel > 0 });
    }
    if (!more || nodes.length === known) return nodes;
  }
}

/** Other servers would print a failure for each of our queries, so this comes before them. */
async function expectKilonova(server: Connection): Promise<void> {
  const [program] = await server.ask('/version');
  if (program === 'kilonova') return;
  throw new UserError(`the server at ${describeAddress(server.address)} is ${program}: top needs kilonova`);
}

export async function takeSnapshot(server: Connection): Promise<Snapshot> {
  await expectKilonova(server);
  const pairs = rowsOf(await server.ask('/metrics'), 2);
  return {
    metrics: Object.fromEntries(pairs.map(([name, value]) => [name, Number(value)])),
    threadLoads: (await server.ask('/threadLoads')).map(Number),
    nodes: await askNodes(server),
  };
}
