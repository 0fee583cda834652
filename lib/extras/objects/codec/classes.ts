/** The classes whose instances arrive as instances. Only a name travels, never code. */
import { checkOptions } from '../../../core/arguments.js';
import { enter, fail, failType } from '../../../errors/errors.js';
import { define } from './format.js';

export interface ClassOptions<Instance, Data> {
  /** What the ranks know the class by. The default is its own name. */
  readonly name?: string;
  /** Gives what is sent in an instance's place. The default is its own enumerable properties. */
  readonly encode?: (instance: Instance) => Data;
  /** Makes an instance of that. The default gives the properties to one, without its constructor. */
  readonly decode?: (data: Data) => Instance;
}

export interface Registered {
  readonly name: string;
  readonly prototype: object;
  /** Both or neither. */
  readonly encode: ((instance: object) => unknown) | null;
  readonly decode: ((data: unknown) => unknown) | null;
}

/** Sound bytes, of which this rank cannot make an instance. */
export class ClassError extends Error {}

export const classesByName = new Map<string, Registered>();
export const classesByPrototype = new Map<unknown, Registered>();

/** Only a class's text tells. */
function usesPrivateMembers(Class: unknown): boolean {
  if (typeof Class !== 'function') return false;
  const text = Function.prototype.toString.call(Class);
  return /\bthis\.#/.test(text) || usesPrivateMembers(Object.getPrototypeOf(Class));
}

function withProperties(prototype: object, data: unknown): object {
  if (typeof data !== 'object' || data === null) {
    throw new TypeError('Without a decode, encode must give an object of properties.');
  }
  const instance = Object.create(prototype) as object;
  for (const [key, value] of Object.entries(data)) define(instance, key, value);
  return instance;
}

/**
 * Makes instances of `Class` arrive as instances, in `comm.objects` and in the pool. Call it on each
 * rank that sends or receives them. A subclass needs a call of its own.
 */
export function registerClass<Instance extends object, Data = Instance>(
  Class: { readonly prototype: Instance; readonly name: string },
  options: ClassOptions<Instance, Data> = {},
): void {
  enter('registerClass');
  const prototype: unknown = typeof (Class as unknown) === 'function' ? Class.prototype : null;
  if (typeof prototype !== 'object' || prototype === null) failType('Class', 'a class', Class);
  const { name = Class.name, encode, decode } = checkOptions(options, ['name', 'encode', 'decode']);
  if (typeof name !== 'string') failType('name', 'a string', name);
  for (const [key, hook] of Object.entries({ encode, decode })) {
    if (hook !== undefined && typeof hook !== 'function') failType(key, 'a function', hook);
  }
  if (name === '') fail('MPI_ERR_ARG', 'the class has no name. Pass { name }.');
  if (prototype === Object.prototype || prototype === Array.prototype) {
    fail('MPI_ERR_ARG', `${Class.name} cannot be registered: its instances are plain data.`);
  }
  if ((classesByName.get(name)?.prototype ?? prototype) !== prototype) {
    fail('MPI_ERR_ARG', `another class is registered as '${name}'. Pass a { name } of its own.`);
  }
  if (!decode && usesPrivateMembers(Class)) {
    fail(
      'MPI_ERR_ARG',
      `${name} has private members, which only its constructor can make. Pass { encode, decode }.`,
    );
  }
  const hooks = {
    encode: (encode as Registered['encode']) ?? ((instance: object): object => ({ ...instance })),
    decode:
      (decode as Registered['decode']) ?? ((data: unknown) => withProperties(prototype, data)),
  };
  const registered = {
    name,
    prototype,
    ...(encode || decode ? hooks : { encode: null, decode: null }),
  };
  classesByName.set(name, registered);
  classesByPrototype.set(prototype, registered);
}
