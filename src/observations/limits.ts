/** Bounds far above real use, so that a damaged or hostile file is refused before it exhausts the machine. */
export const LIMITS = {
  lineBytes: 2 ** 20,
  decompressedBytes: 64 * 2 ** 30,
  /** Real delay files shrink about 5 to 1. The ratio is judged once `expansionGraceBytes` are out. */
  expansionRatio: 100,
  expansionGraceBytes: 32 * 2 ** 20,
  rows: 200_000_000,
  stations: 200_000,
  groups: 10_000,
  columns: 4096,
  netcdfDimension: 200_000_000,
  netcdfHeaderBytes: 16 * 2 ** 20,
  geojsonBytes: 32 * 2 ** 20,
  /** Grids, coefficient files, normals and the like, which are read in one piece. */
  wholeFileBytes: 256 * 2 ** 20,
} as const;
