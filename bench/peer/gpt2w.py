"""GPT2w at one site over many epochs, with NumPy. Böhm et al. (2015)."""
import numpy as np

GRAVITY, DRY_MOLAR_MASS, GAS_CONSTANT = 9.80665, 0.028965, 8.3143
K2_PRIME, K3 = 64.79 - 77.604 * 18.0152 / 28.9644, 377600.0
# Zero-based first column and divisor of pressure, temperature, humidity, lapse rate, lambda and Tm.
FIELDS = ((2, 1), (7, 1), (12, 1e3), (17, 1e3), (34, 1), (39, 1))


def load_grid(path):
    return np.loadtxt(path, comments="%")


def askne_nordius(e, tm, lam):
    return 1e-6 * (K2_PRIME + K3 / tm) * GAS_CONSTANT / DRY_MOLAR_MASS * e / (GRAVITY * (lam + 1))


def saastamoinen(p, lat, height):
    return 0.0022768 * p / (1 - 0.00266 * np.cos(2 * np.radians(lat)) - 2.8e-7 * height)


def neighbours(grid, lat, lon):
    """The four grid rows around a site, each with its bilinear weight."""
    rows = round((len(grid) / 2) ** 0.5)
    step, columns = 180 / rows, 2 * rows
    down, east = (90 - lat) / step, (lon % 360) / step
    i, j = min(int(down), rows - 1), int(east)
    y, x = (0, 0) if down <= 0.5 or down >= rows - 0.5 else (down - i - 0.5, east - j - 0.5)
    for di, wi in ((0, 1 - abs(y)), (int(np.sign(y)), abs(y))):
        for dj, wj in ((0, 1 - abs(x)), (int(np.sign(x)), abs(x))):
            yield grid[(i + di) * columns + (j + dj) % columns], wi * wj


def gpt2w(grid, lat, lon, height, mjd):
    """Temperature (deg C), pressure and vapour pressure (hPa), Tm, lambda, undulation and ZWD (m)."""
    w = 2 * np.pi * (np.asarray(mjd, float) - 51544.5) / 365.25
    c, s = np.cos(w), np.sin(w)
    basis = np.stack([np.ones_like(w), c, s, c * c - s * s, 2 * c * s])
    out = dict.fromkeys(("T", "p", "e", "Tm", "lambda", "undulation"), 0.0)
    for node, weight in neighbours(grid, lat, lon):
        p, t, q, lapse, lam, tm = np.array([node[k : k + 5] / by for k, by in FIELDS]) @ basis
        rise = height - node[22] - node[23]
        log_ratio = -GRAVITY * DRY_MOLAR_MASS * rise / (GAS_CONSTANT * t * (1 + 0.6077 * q))
        e = q * p / (0.622 + 0.378 * q) / 100 * np.exp(log_ratio * (lam + 1))
        values = (t + lapse * rise - 273.15, p / 100 * np.exp(log_ratio), e, tm, lam, node[22])
        for name, value in zip(out, values):
            out[name] += weight * value
    out["zwd"] = askne_nordius(out["e"], out["Tm"], out["lambda"])
    return out
