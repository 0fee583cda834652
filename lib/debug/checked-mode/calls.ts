/** Describes the program's current call: its name, its arguments and its place in the source. */
import { findSourceMap } from 'node:module';
import { dirname, isAbsolute, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { ANY_SOURCE, ANY_TAG, spell } from '../../core/constants.js';
import type { Comm } from '../../mpi/communicators/comm.js';
import type { Known } from '../interception/communicators.js';
import { RUNTIME } from '../../core/host.js';
import { core, worldRank } from '../interception/core.js';
import { outer, ownerOf, trackOutermost } from '../interception/outermost.js';
import type { Callee, Outer } from '../interception/outermost.js';

export interface Call {
  readonly rank: number;
  /** `send(4 DOUBLE, dest 1, tag 0) on world` */
  readonly text: string;
  /** `app.ts:12:7` */
  readonly site: string;
  /** Whether its tags and communicator are the library's own, which mean nothing to the program. */
  readonly isOpaque?: boolean;
}

export interface Origin {
  readonly name: string;
  readonly site: string;
  readonly isOpaque?: boolean;
}

const NOWHERE = 'an unknown place';
/** Walking the stack is most of what a checked call costs, so a short walk is tried first. */
const DEPTHS = [6, 40];
const LIBRARY = dirname(import.meta.filename) + '/';

const sites = new Map<string, string>();
const rawFrames = (_: Error, frames: NodeJS.CallSite[]): NodeJS.CallSite[] => frames;

function framesAbove(callee: Callee, depth: number): NodeJS.CallSite[] {
  const { prepareStackTrace, stackTraceLimit } = Error;
  const holder: { stack?: NodeJS.CallSite[] } = {};
  Error.prepareStackTrace = rawFrames;
  Error.stackTraceLimit = depth;
  Error.captureStackTrace(holder, callee);
  const frames = holder.stack ?? [];
  Error.prepareStackTrace = prepareStackTrace;
  Error.stackTraceLimit = stackTraceLimit;
  return frames;
}

/** Through a source map, if Node has one for the file. */
function spellSite(file: string, line: number, column: number): string {
  const entry = findSourceMap(file)?.findEntry(line - 1, column - 1);
  if (entry && 'originalSource' in entry) {
    [file, line, column] = [entry.originalSource, entry.originalLine + 1, entry.originalColumn + 1];
  }
  if (file.startsWith('file:')) file = fileURLToPath(file);
  const nearby = isAbsolute(file) ? relative('', file) : file;
  return `${nearby.startsWith('..') ? file : nearby}:${line}:${column}`;
}

/** The innermost place outside node-mpi and Node. Frames from `callee` inwards are not walked. */
export function findSite(callee: Callee): string | null {
  for (const depth of DEPTHS) {
    const frames = framesAbove(callee, depth);
    for (const frame of frames) {
      const file = frame.getFileName();
      if (!file || file.startsWith(LIBRARY) || file.startsWith('node:')) continue;
      // Only Node has the position, which is quicker to get than the line.
      const key = RUNTIME === 'node' ? `${frame.getPosition()} ${file}` : String(frame);
      let site = sites.get(key);
      if (site === undefined) {
        site = spellSite(file, frame.getLineNumber() ?? 1, frame.getColumnNumber() ?? 1);
        sites.set(key, site);
      }
      return site;
    }
    if (frames.length < depth) break;
  }
  return null;
}

const siteOf = (call: Outer, callee: Callee): string | null =>
  call.site === undefined ? (call.site = findSite(call.entry ?? callee)) : call.site;

/** The latest method of `comm.objects` that left work for later. */
let latestAwaited: Origin = { name: 'objects', site: NOWHERE };
/** Where the object receives of each communicator were posted, by their source and tag. */
const objectReceives = new WeakMap<object, Map<string, Origin>>();
const MOST_OBJECT_RECEIVES = 1024;

function originOf(call: Outer, callee: Callee): Origin | null {
  const site = siteOf(call, callee);
  return site === null ? null : { name: call.name, site, isOpaque: call.isOpaque };
}

/** The outermost call under way; or, for work in the background, the one that began it. */
export function origin(callee: Callee = origin): Origin {
  const owner = ownerOf(core.context.subject);
  if (owner === undefined && core.progress.running) return latestAwaited;
  const call = owner ?? outer ?? { name: core.context.call, entry: null, isOpaque: false };
  const found = originOf(call, callee);
  if (found !== null) return found;
  return latestAwaited.site === NOWHERE ? { name: call.name, site: NOWHERE } : latestAwaited;
}

export function describeCall(args: string, comm?: Known, from = origin()): Call {
  const { name, site, isOpaque } = from;
  if (isOpaque) return { rank: worldRank, text: `${name}()`, site, isOpaque };
  return { rank: worldRank, text: `${name}(${args})${comm ? ` on ${comm.label}` : ''}`, site };
}

export const nameOf = ({ text }: Call): string => text.replace(/\(.*/s, '');

export function spellEnvelope(source: number, tag: number): string {
  const from = source === ANY_SOURCE ? 'ANY_SOURCE' : `source ${spell(source)}`;
  return `${from}, ${tag === ANY_TAG ? 'ANY_TAG' : `tag ${tag}`}`;
}

export function originOfObjectReceive({ objects }: Comm, source: number, tag: number): Origin {
  return objectReceives.get(objects)?.get(`${source} ${tag}`) ?? latestAwaited;
}

function noteObjectReceive(objects: object, from: Origin, source: unknown, tag: unknown): void {
  const places = objectReceives.get(objects) ?? new Map<string, Origin>();
  objectReceives.set(objects, places);
  if (places.size >= MOST_OBJECT_RECEIVES) places.clear();
  const [rank, label] = [source ?? ANY_SOURCE, tag ?? ANY_TAG];
  if (typeof rank === 'number' && typeof label === 'number') places.set(`${rank} ${label}`, from);
}

/** Objects travel by other calls, some made long after the program's, which they are charged to. */
export function watchCalls(): void {
  trackOutermost((call, objects, method, args) => {
    if (method !== 'messages' && !/^i(?!s?send)/.test(method)) return;
    const from = originOf(call, origin) ?? { name: call.name, site: NOWHERE };
    latestAwaited = from;
    if (method === 'irecv') noteObjectReceive(objects, from, args[0], args[1]);
    if (method !== 'messages') return;
    const { source, tag } = Object(args[0]) as Record<string, unknown>;
    noteObjectReceive(objects, from, source, tag);
  });
}
