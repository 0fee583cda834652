/** The serial sorts. Each sorts `values` in place and returns it. */

function swap(values: Float64Array, i: number, j: number): void {
  const value = values[i];
  values[i] = values[j];
  values[j] = value;
}

/** Puts the even pairs in order, then the odd pairs, and so on: n phases for n values. */
export function oddEvenSort(values: Float64Array): Float64Array {
  for (let phase = 0; phase < values.length; phase++) {
    for (let i = phase % 2; i + 1 < values.length; i += 2) {
      if (values[i] > values[i + 1]) swap(values, i, i + 1);
    }
  }
  return values;
}

/** Insertion sort among values that are `gap` apart, for gaps that shrink to 1. */
export function shellSort(values: Float64Array): Float64Array {
  for (let gap = values.length; gap > 1;) {
    gap = Math.floor(gap / 3) + 1;
    for (let next = gap; next < values.length; next++) {
      for (let i = next; i >= gap && values[i - gap] > values[i]; i -= gap) {
        swap(values, i - gap, i);
      }
    }
  }
  return values;
}

/** Quicksort, with Hoare's partition around the middle value. */
export function quicksort(values: Float64Array, first = 0, last = values.length - 1): Float64Array {
  while (first < last) {
    const pivot = values[Math.floor((first + last) / 2)];
    let i = first;
    let j = last;
    while (i <= j) {
      while (values[i] < pivot) i++;
      while (values[j] > pivot) j--;
      if (i <= j) swap(values, i++, j--);
    }
    // Recursing only into the smaller part keeps the stack shallow on any input.
    if (j - first < last - i) {
      quicksort(values, first, j);
      first = i;
    } else {
      quicksort(values, i, last);
      last = j;
    }
  }
  return values;
}
