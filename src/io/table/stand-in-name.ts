export function fileStem(fileName: string): string {
  return fileName.replace(/(\.\w+)?(\.(gz|Z))?$/, "") || fileName;
}

/** What to call a station that has no name: its position, or else its file. */
export function standInName(fileName: string, latDeg: number, lonDeg: number): string {
  if (Number.isNaN(latDeg + lonDeg)) return fileStem(fileName);
  return `${Math.abs(latDeg).toFixed(3)}${latDeg < 0 ? "S" : "N"}_${Math.abs(lonDeg).toFixed(3)}${lonDeg < 0 ? "W" : "E"}`;
}
