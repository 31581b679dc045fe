/** The framing of Ogg (RFC 3533): pages, which carry the packets of one or more streams. */
import { makeCrc, type Scanner } from './scanning.js';

export interface Page {
  position: number;
  end: number;
  serial: number;
  sequence: number;
  /** The sample frame after the last packet that ends here. */
  granule: number;
  isContinued: boolean;
  isLast: boolean;
  /** The packets that end here; the first is only a packet's tail if `isContinued`. */
  finished: Buffer[];
  /** The start of a packet that goes on in the next page. */
  unfinished: Buffer;
}

const CAPTURE = Buffer.from('OggS\0');
const HEAD_BYTES = 27;
const crc32 = makeCrc(32, 0x04c11db7);

/** The undamaged pages that start in a range of bytes. */
export function* oggPages(scanner: Scanner, from: number, to: number): Generator<Page> {
  const parse = (position: number): Page | undefined => parsePage(scanner, position);
  for (
    let page = scanner.find(CAPTURE, from, to, parse);
    page;
    page = scanner.find(CAPTURE, page.end, to, parse)
  ) {
    yield page;
  }
}

/** Each page of one stream, with the whole packets that end in it. */
export function* withPackets(pages: Iterable<Page>): Generator<[Page, Buffer[]]> {
  /** The parts so far of a packet that spans pages. */
  let parts: Buffer[] = [];
  let sequence = NaN;
  for (const page of pages) {
    if (!page.isContinued || page.sequence !== sequence + 1) parts = [];
    sequence = page.sequence;
    const lacksStart = page.isContinued && parts.length === 0;
    const packets = page.finished.map((tail, index) =>
      index === 0 ? Buffer.concat([...parts, tail]) : tail,
    );
    if (packets.length > 0) parts = [page.unfinished];
    else if (!lacksStart) parts.push(page.unfinished);
    yield [page, packets.slice(lacksStart ? 1 : 0)];
    if (page.isLast) return;
  }
}

function parsePage(scanner: Scanner, position: number): Page | undefined {
  const head = scanner.bytes(position, HEAD_BYTES);
  if (head.length < HEAD_BYTES) return undefined;
  const lacing = scanner.bytes(position + HEAD_BYTES, head[26]);
  const bodyStart = position + HEAD_BYTES + head[26];
  const size = lacing.reduce((sum, length) => sum + length, 0);
  const body = scanner.bytes(bodyStart, size);
  const checked = [head.subarray(0, 22), Buffer.alloc(4), head.subarray(26), lacing, body];
  if (checked.reduce((crc, bytes) => crc32(bytes, crc), 0) !== head.readUInt32LE(22)) return undefined;

  const finished: Buffer[] = [];
  let start = 0;
  let end = 0;
  for (const length of lacing) {
    end += length;
    if (length === 255) continue;
    finished.push(body.subarray(start, end));
    start = end;
  }
  return {
    position,
    end: bodyStart + size,
    serial: head.readUInt32LE(14),
    sequence: head.readUInt32LE(18),
    granule: Number(head.readBigInt64LE(6)),
    isContinued: (head[5] & 1) !== 0,
    isLast: (head[5] & 4) !== 0,
    finished,
    unfinished: body.subarray(start),
  };
}
