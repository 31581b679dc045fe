import type { OggVorbisDecoder } from '@wasm-audio-decoders/ogg-vorbis';
import { SoundFileError } from '../error.js';
import { unsupportedEncoding } from '../formats.js';
import { type Block, type BlockSource, endOf } from './blocks.js';
import { guarded } from './guard.js';
import { oggPages, type Page, withPackets } from './ogg-pages.js';
import { findLast, type Scanner } from './scanning.js';

type CodecPages = Parameters<OggVorbisDecoder['decodeOggPages']>[0];

const IDENTIFICATION_BYTES = 30;

/** Opens the first stream of an Ogg file, as libsndfile does. */
export async function openVorbis(scanner: Scanner, start: number): Promise<BlockSource> {
  const [firstPage]: Iterable<Page | undefined> = oggPages(scanner, start, start + 1);
  const identification = firstPage?.finished.at(0);
  if (!firstPage || !identification) throw new SoundFileError('its first Ogg page is damaged');
  if (
    identification.toString('latin1', 0, 7) !== '\x01vorbis' ||
    identification.length < IDENTIFICATION_BYTES
  ) {
    const name = /^\W?([A-Za-z]{4,6}?)(Head|\W|$)/.exec(identification.toString('latin1', 0, 9))?.[1];
    throw unsupportedEncoding(`Ogg ${name ?? 'of an unknown kind'}`);
  }
  const channels = identification[11];
  if (channels === 0) throw new SoundFileError('it has no channels');
  const { serial } = firstPage;

  function* pagesIn(from: number, to: number): Generator<Page> {
    for (const page of oggPages(scanner, from, to)) if (page.serial === serial) yield page;
  }
  function* timedPagesIn(from: number, to: number): Generator<Page> {
    for (const page of pagesIn(from, to)) if (page.finished.length > 0) yield page;
  }
  /** Pages where decoding can start: one whole packet primes the codec for the next page. */
  function* entryPagesIn(from: number, to: number): Generator<Page> {
    for (const page of pagesIn(from, to)) if (page.finished.length > Number(page.isContinued)) yield page;
  }

  const { setup, position: dataStart } = findSetup(pagesIn(firstPage.end, scanner.size));
  const everything: [number, number] = [dataStart, scanner.size];
  const vorbis = await import('@wasm-audio-decoders/ogg-vorbis');
  const codec = new vorbis.OggVorbisDecoder();
  await codec.ready;
  const decode = (page: object) => guarded('Vorbis', () => codec.decodeOggPages([page] as CodecPages));

  /** Blocks from a page on, placed by granule position. */
  async function* decodeFrom(position: number): AsyncGenerator<Block, void> {
    await codec.reset();
    await decode({ data: identification, codecFrames: [] });
    let end = 0;
    for (const [page, packets] of withPackets(pagesIn(position, scanner.size))) {
      // Header packets have an odd first byte.
      const audio = packets.filter((packet) => packet.length > 0 && packet[0] % 2 === 0);
      if (audio.length === 0) continue;
      const codecFrames = audio.map((data) => ({ data, header: { vorbisSetup: setup } }));
      const { channelData } = await decode({ data: [], codecFrames });
      if (channelData.length !== channels) throw new SoundFileError('its Vorbis data cannot be decoded');
      // The last page's granule position cuts its end off; any other's is where its samples end.
      const block = { start: page.isLast ? end : page.granule - channelData[0].length, channelData };
      end = endOf(block);
      yield block;
    }
  }

  // A recording of a broadcast starts at a later position than 0.
  const first = await decodeFrom(dataStart).next();
  const origin = first.done ? 0 : Math.max(first.value.start, 0);
  const end = findLast(everything, timedPagesIn, () => true)?.granule ?? 0;

  return {
    channels,
    sampleRate: identification.readUInt32LE(12),
    frames: Math.max(end - origin, 0),
    async *blocksFrom(wanted) {
      const entry = findLast(everything, entryPagesIn, (page) => page.granule <= origin + wanted);
      for await (const block of decodeFrom(entry?.position ?? dataStart)) {
        yield { ...block, start: block.start - origin };
      }
    },
  };
}

/** The setup header, which follows the comments, and the page where it ends. */
function findSetup(pages: Iterable<Page>): { setup: Buffer; position: number } {
  for (const [{ position }, packets] of withPackets(pages)) {
    const setup = packets.find((packet) => packet.toString('latin1', 0, 7) === '\x05vorbis');
    if (setup) return { setup, position };
  }
  throw new SoundFileError('its Vorbis headers are missing or damaged');
}
