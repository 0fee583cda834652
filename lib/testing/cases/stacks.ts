/** Picks the user's lines out of a rank's stacks. */
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { ownProgram } from '../../jobs/own-programs.js';

const BUNDLES = `${dirname(ownProgram('index'))}/`;
/** `inspect` puts a brace after the last frame of an error that has properties. */
const FRAME = /\n +at (.*?)(?=( \{)?$)/gm;

function isUsers(frame: string): boolean {
  if (frame.includes(BUNDLES) || frame.includes(encodeURI(BUNDLES))) return false;
  return /:\d+:\d+\)?$/.test(frame) && !/(^|[ (])node:|\/node_modules\/tsx\//.test(frame);
}

/** `text` less the frames of Node and of node-mpi. */
export function withUsersFrames(text: string): string {
  return text.replace(FRAME, (line, frame: string) => (isUsers(frame) ? line : ''));
}

/** The `path:line:column` of each of the user's frames, the innermost first. */
export function usersPlaces(stack: string): string[] {
  const frames = [...stack.matchAll(FRAME)].map(([, frame]) => frame).filter(isUsers);
  return frames.map((frame) => {
    const place = /\((.*)\)$/.exec(frame)?.[1] ?? frame.replace(/^async /, '');
    const [, file, position] = /^(.*)(:\d+:\d+)$/.exec(place) ?? [place, place, ''];
    return (file.startsWith('file:') ? fileURLToPath(file) : file) + position;
  });
}

/** The line of the file being loaded that led to a call, also through helpers in other files. */
export function placeInOutermostFile(stack: string): string | undefined {
  const places = usersPlaces(stack);
  const file = places.at(-1)?.replace(/\d+:\d+$/, '') ?? '';
  return places.find((place) => place.startsWith(file));
}
