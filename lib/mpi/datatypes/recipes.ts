/** A `RecordArray`'s datatype as text, from which the receiver makes a type with the same layout. */
import { FREED } from '../../core/handle.js';
import { onFinalize } from '../../core/hooks.js';
import type { Codec } from '../../core/types/codecs.js';
import { Datatype, PREDEFINED_TYPES } from '../../core/types/datatype.js';
import { context, enter } from '../../errors/errors.js';
import './records.js';

/** A predefined type's name, a row's item and length, or a record's fields. */
type Recipe = string | [Recipe, number] | { [field: string]: Recipe };

const texts = new WeakMap<Codec<unknown>, string>();
/** Each layout is made once, however many arrays of it arrive. */
const made = new Map<string, Datatype>();

function recipeOf(codec: Codec<unknown>): Recipe {
  const predefined = PREDEFINED_TYPES.find((type) => type?.codec === codec);
  if (predefined) return predefined.label;
  if (codec.row) return [recipeOf(codec.row.item), codec.row.length];
  return Object.fromEntries(
    (codec.fields ?? []).map((field) => [field.name, recipeOf(field.codec)]),
  );
}

export function describeType(type: Datatype): string {
  const codec = type.codec as Codec<unknown>;
  let text = texts.get(codec);
  if (text === undefined) texts.set(codec, (text = JSON.stringify(recipeOf(codec))));
  return text;
}

/** Adds each derived type that it makes to `derived`. */
function build(recipe: Recipe, derived: Datatype[]): Datatype {
  if (typeof recipe === 'string') {
    const predefined = PREDEFINED_TYPES.find((type) => type?.label === recipe);
    if (!predefined) throw new TypeError('There is no such type.');
    return predefined;
  }
  const field = ([name, part]: [string, Recipe]) => [name, build(part, derived)] as const;
  const type = Array.isArray(recipe)
    ? build(recipe[0], derived).contiguous(recipe[1])
    : Datatype.record(Object.fromEntries(Object.entries(recipe).map(field)));
  derived.push(type);
  return type;
}

function freeAll(): void {
  for (const type of made.values()) if (!type.predefined) type.free();
}

/** Null if the text describes no type. */
export function typeDescribed(text: string): Datatype | null {
  let type = made.get(text);
  // The program may have freed the type of an earlier array.
  if (type && type.id !== FREED) return type;
  const { call, subject } = context;
  const derived: Datatype[] = [];
  try {
    type = build(JSON.parse(text) as Recipe, derived);
    derived.pop();
    if (made.size === 0) onFinalize(freeAll);
    made.set(text, type);
    return type;
  } catch {
    return null;
  } finally {
    for (const part of derived) part.free();
    enter(call, subject);
  }
}
