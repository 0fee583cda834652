/** The launcher's directory of ports. */
import { native } from '../../core/addon.js';
import { enter, fail } from '../../errors/errors.js';
import { ROOM_HINT } from '../../vendors/port-names.js';
import { hintsOf, type InfoOptions } from '../communicators/constructors.js';
import { checkPort } from './ports.js';
import { checkName } from './text.js';

declare module '../../core/addon.js' {
  interface Addon {
    publishName(service: string, info: string[], port: string): void;
    unpublishName(service: string, info: string[], port: string): void;
    lookupName(service: string, info: string[]): string;
  }
}

const LONGEST_SERVICE = 255;

/** A library may withdraw an unknown name without a word. */
const published = new Map<string, string>();

function checkService(service: unknown): string {
  const name = checkName(service, 'service', 'MPI_ERR_ARG', LONGEST_SERVICE);
  // A library may write it into a line of key=value words.
  if (/[\s=;]/.test(name)) fail('MPI_ERR_ARG', "service cannot hold white space, '=' or ';'.");
  return name;
}

/** Lets others find `port` under the name `service`. `MPI_Publish_name` */
export function publishName(service: string, port: string, options: InfoOptions = {}): void {
  enter('publishName');
  native.publishName(checkService(service), hintsOf(options), checkPort(port));
  published.set(service, port);
}

/** Withdraws what this process has published. `MPI_Unpublish_name` */
export function unpublishName(service: string, port: string, options: InfoOptions = {}): void {
  enter('unpublishName');
  if (published.get(checkService(service)) !== checkPort(port)) {
    fail('MPI_ERR_SERVICE', `this process has not published that port as '${service}'.`);
  }
  native.unpublishName(service, hintsOf(options), port);
  published.delete(service);
}

/** The port that is published as `service`. Throws `MPI_ERR_NAME` if none is. `MPI_Lookup_name` */
export function lookupName(service: string, options: InfoOptions = {}): string {
  enter('lookupName');
  return native.lookupName(checkService(service), [...hintsOf(options), ...ROOM_HINT]);
}
