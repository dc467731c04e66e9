export const RAD_PER_DEG = Math.PI / 180;
// GRS 80: Moritz (1980), Bulletin Géodésique 54(3), 395-405.
const SEMI_MAJOR_AXIS_M = 6_378_137;
const ECCENTRICITY_SQUARED = 0.0066943800229;
export const EARTH_RADIUS_M = 6_371_009;
const NEAR_SURFACE_M = 30_000;

export interface Site {
  latDeg: number;
  lonDeg: number;
  /** Above the ellipsoid. */
  heightM: number;
}

/** Reduces to [-180, 180). A longitude already there keeps its exact value. */
export function wrapLongitude(lonDeg: number): number {
  if (lonDeg >= -180 && lonDeg < 180) return lonDeg;
  return Math.round((lonDeg - 360 * Math.floor((lonDeg + 180) / 360)) * 1e10) / 1e10;
}

/** Great-circle distance, by the haversine formula. */
export function distanceM(a: Site, b: Site): number {
  const haversine = (deg: number): number => Math.sin((deg * RAD_PER_DEG) / 2) ** 2;
  const cosines = Math.cos(a.latDeg * RAD_PER_DEG) * Math.cos(b.latDeg * RAD_PER_DEG);
  const h = haversine(a.latDeg - b.latDeg) + cosines * haversine(a.lonDeg - b.lonDeg);
  return 2 * EARTH_RADIUS_M * Math.asin(Math.min(1, Math.sqrt(h)));
}

/** The unit vector from the centre of a spherical Earth. */
export function directionOf({ latDeg, lonDeg }: Site): [x: number, y: number, z: number] {
  const [lat, lon] = [latDeg * RAD_PER_DEG, lonDeg * RAD_PER_DEG];
  return [Math.cos(lat) * Math.cos(lon), Math.cos(lat) * Math.sin(lon), Math.sin(lat)];
}

/** Geodetic position of Earth-centred coordinates; undefined for placeholders far from the surface. */
export function siteOfXyz(xM: number, yM: number, zM: number): Site | undefined {
  if (!(Math.abs(Math.hypot(xM, yM, zM) - EARTH_RADIUS_M) < NEAR_SURFACE_M)) return undefined;
  const axisDistanceM = Math.hypot(xM, yM);
  const normalRadiusM = (lat: number): number =>
    SEMI_MAJOR_AXIS_M / Math.sqrt(1 - ECCENTRICITY_SQUARED * Math.sin(lat) ** 2);
  let lat = Math.atan2(zM, axisDistanceM);
  // Each pass gains more than two digits.
  for (let pass = 0; pass < 7; pass++) {
    lat = Math.atan2(zM + ECCENTRICITY_SQUARED * normalRadiusM(lat) * Math.sin(lat), axisDistanceM);
  }
  const heightM = axisDistanceM * Math.cos(lat) + zM * Math.sin(lat) - SEMI_MAJOR_AXIS_M ** 2 / normalRadiusM(lat);
  const degrees = (rad: number): number => Math.round((rad / RAD_PER_DEG) * 1e9) / 1e9;
  return { latDeg: degrees(lat), lonDeg: degrees(Math.atan2(yM, xM)), heightM: Math.round(heightM * 1e4) / 1e4 };
}

/** Earth-centred coordinates in metres. */
export function xyzOf({ latDeg, lonDeg, heightM }: Site): number[] {
  const [x, y, z] = directionOf({ latDeg, lonDeg, heightM });
  const normalRadiusM = SEMI_MAJOR_AXIS_M / Math.sqrt(1 - ECCENTRICITY_SQUARED * z ** 2);
  return [
    x * (normalRadiusM + heightM),
    y * (normalRadiusM + heightM),
    z * (normalRadiusM * (1 - ECCENTRICITY_SQUARED) + heightM),
  ];
}
