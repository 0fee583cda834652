/** MPI's numeric error codes: those that other code returns, and new ones for a library's use. */
import { native } from '../../core/addon.js';
import { checkInteger, POSITIVE_INT } from '../../core/arguments.js';
import { enter, fail, failType, type ErrorCode } from '../../errors/errors.js';

declare module '../../core/addon.js' {
  interface Addon {
    addErrorClass(name: string): number;
    errorClassNamed(name: string): number | null;
    addErrorCode(errorClass: number): number;
    addErrorString(code: number, text: string): void;
    removeErrorClass(errorClass: number): void;
    removeErrorCode(code: number): void;
    removeErrorString(code: number): void;
    errorString(code: number): string;
  }
}

/** The least that any library keeps. */
const LONGEST_TEXT = 255;

/** The classes and codes that were added here, which are the only ones that may be changed. */
const added = new Set<number>();

function open(call: string, code: number): number {
  enter(call);
  return checkInteger(code, 'code', POSITIVE_INT);
}

function openAdded(call: string, code: number): number {
  if (added.has(open(call, code))) return code;
  return fail('MPI_ERR_ARG', `${code} did not come from addErrorClass or addErrorCode.`);
}

function remember(code: number): number {
  added.add(code);
  return code;
}

/** A new error class. `name` is the `code` of its `MpiError`s. `MPI_Add_error_class` */
export function addErrorClass(name: ErrorCode): number {
  enter('addErrorClass');
  if (typeof name !== 'string') failType('name', 'a string', name);
  if (!/^MPI_ERR_\w+$/.test(name)) fail('MPI_ERR_ARG', "name must be like 'MPI_ERR_MY_FAULT'.");
  return remember(native.addErrorClass(name));
}

/** A new code in a class, which is given by its name or number. `MPI_Add_error_code` */
export function addErrorCode(errorClass: ErrorCode | number): number {
  if (typeof errorClass !== 'string') {
    return remember(native.addErrorCode(open('addErrorCode', errorClass)));
  }
  enter('addErrorCode');
  const number =
    native.errorClassNamed(errorClass) ??
    fail('MPI_ERR_ARG', `there is no error class '${errorClass}'. Add it with addErrorClass.`);
  return remember(native.addErrorCode(number));
}

/** Sets the text of an added class or code. `MPI_Add_error_string` */
export function addErrorString(code: number, text: string): void {
  openAdded('addErrorString', code);
  if (typeof text !== 'string') failType('text', 'a string', text);
  if (Buffer.byteLength(text) > LONGEST_TEXT || text.includes('\0')) {
    fail('MPI_ERR_ARG', `the text must have at most ${LONGEST_TEXT} bytes, and no NUL character.`);
  }
  native.addErrorString(code, text);
}

/** Its codes and text must have been removed. `MPI_Remove_error_class` */
export function removeErrorClass(errorClass: number): void {
  native.removeErrorClass(openAdded('removeErrorClass', errorClass));
  added.delete(errorClass);
}

/** Its text must have been removed. `MPI_Remove_error_code` */
export function removeErrorCode(code: number): void {
  native.removeErrorCode(openAdded('removeErrorCode', code));
  added.delete(code);
}

/** `MPI_Remove_error_string` */
export function removeErrorString(code: number): void {
  native.removeErrorString(openAdded('removeErrorString', code));
}

/** The name of a code's class. `MPI_Error_class` */
export function errorClass(code: number): ErrorCode {
  return native.describeError(open('errorClass', code))[0];
}

/** The library's text for a code. `MPI_Error_string` */
export function errorString(code: number): string {
  return native.errorString(open('errorString', code));
}
