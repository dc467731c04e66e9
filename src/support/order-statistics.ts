/** The upper quartile of the standard normal distribution: a median absolute deviation over this estimates σ. */
export const NORMAL_QUARTILE = 0.6745;

/** The value of a given rank among the first `count`, which are reordered. Hoare's selection; it spares a sort. */
export function select(values: Float64Array, count: number, rank: number): number {
  for (let low = 0, high = count - 1; low < high; ) {
    const pivot = values[(low + high) >> 1];
    let i = low;
    let j = high;
    while (i <= j) {
      while (values[i] < pivot) i++;
      while (values[j] > pivot) j--;
      if (i > j) break;
      const swapped = values[i];
      values[i++] = values[j];
      values[j--] = swapped;
    }
    if (rank <= j) high = j;
    else if (rank >= i) low = i;
    else break;
  }
  return values[rank];
}

/** The upper of the two middle values; NaN where there is none. */
export function median(values: ArrayLike<number>): number {
  return values.length === 0 ? Number.NaN : select(Float64Array.from(values), values.length, values.length >> 1);
}
