/** The one home of what the libraries lack or get wrong. A chapter asks for a fault by its name. */
import { native, onAttach } from '../core/addon.js';
import { FAULTS, type FaultName } from './faults/index.js';
import { identifyLibrary } from './library.js';
import { isOneOf } from './versions.js';

declare module '../core/addon.js' {
  interface Addon {
    /** Those that the addon asks for; see native/vendors/fault.h. */
    faultNames(): FaultName[];
    setFaults(present: string[]): void;
  }
}

const answers = new Map<FaultName, boolean>();

/** Whether the library in use has this fault. */
export function hasFault(name: FaultName): boolean {
  let answer = answers.get(name);
  if (answer === undefined) {
    const library = identifyLibrary();
    answer = FAULTS[name].libraries.some((versions) => isOneOf(library, versions));
    answers.set(name, answer);
  }
  return answer;
}

onAttach(() => native.setFaults(native.faultNames().filter(hasFault)));
