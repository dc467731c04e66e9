import { dot, subtractMultiple } from "./vectors.js";

/**
 * The upper triangular R of a QR decomposition of [X y]. RᵀR is the normal matrix, so a factor stands in for its rows
 * in any least-squares problem, without the normal matrix's loss of digits. Below, Rₓ is its first k rows and columns,
 * and z the first k entries of its last column.
 *
 * Written by hand because ml-matrix takes 9 s and 1 GB for a million rows; it serves for the small factor.
 */
export class TriangularFactor {
  /** k + 1 */
  readonly width: number;
  /** The whole square, row after row. */
  readonly entries: number[];

  constructor(width: number, entries: number[] = new Array<number>(width * width).fill(0)) {
    this.width = width;
    this.entries = entries;
  }

  /** The factor of columns of equal length, which are overwritten. */
  static ofColumns(columns: readonly Float64Array[]): TriangularFactor {
    return new TriangularFactor(columns.length).addColumns(columns);
  }

  at(row: number, column: number): number {
    return this.entries[row * this.width + column];
  }

  column(j: number): Float64Array {
    const values = new Float64Array(this.width);
    for (let i = 0; i <= j; i++) values[i] = this.at(i, j);
    return values;
  }

  copy(): TriangularFactor {
    return new TriangularFactor(this.width, this.entries.slice());
  }

  isFinite(): boolean {
    return this.entries.every(Number.isFinite);
  }

  /** The factor that some of the columns would have alone. */
  selectColumns(columns: readonly number[]): TriangularFactor {
    const selected = new TriangularFactor(columns.length);
    for (let i = 0; i < this.width; i++) selected.addRow(columns.map((j) => this.at(i, j)));
    return selected;
  }

  /** The factor without the columns that have a value, whose multiples are taken off the last. */
  holding(values: readonly (number | undefined)[]): TriangularFactor {
    const free = [...values.keys()].filter((j) => values[j] === undefined);
    const known = this.times(values.map((value) => value ?? 0));
    const rest = new TriangularFactor(free.length + 1);
    for (let i = 0; i < this.width; i++)
      rest.addRow([...free.map((j) => this.at(i, j)), this.at(i, this.width - 1) - (known[i] ?? 0)]);
    return rest;
  }

  /** Adds many rows by Householder reflections (Golub and Van Loan, Matrix Computations, 5.2.2). Overwrites them. */
  addColumns(columns: readonly Float64Array[]): this {
    const { width, entries } = this;
    for (const [j, pivot] of columns.entries()) {
      const squares = dot(pivot, pivot);
      if (squares === 0) continue;
      const diagonal = this.at(j, j);
      const norm = Math.sqrt(diagonal * diagonal + squares);
      const head = diagonal + norm;
      entries[j * width + j] = norm;
      for (let l = j + 1; l < width; l++) {
        const share = (head * this.at(j, l) + dot(pivot, columns[l])) / (norm * head);
        // The row changes sign, which keeps the diagonal positive.
        entries[j * width + l] = share * head - this.at(j, l);
        subtractMultiple(columns[l], share, pivot);
      }
    }
    return this;
  }

  /** Adds the row that starts at `row[at]`, by Givens rotations (ibid., 5.1.8). Overwrites it. */
  private addRow(row: number[], at = 0): this {
    const { width, entries } = this;
    for (let j = 0; j < width; j++) {
      const below = row[at + j];
      if (below * below === 0) continue;
      const diagonal = entries[j * width + j];
      const norm = Math.sqrt(diagonal * diagonal + below * below);
      const cos = diagonal / norm;
      const sin = below / norm;
      entries[j * width + j] = norm;
      for (let l = j + 1; l < width; l++) {
        const above = entries[j * width + l];
        entries[j * width + l] = cos * above + sin * row[at + l];
        row[at + l] = cos * row[at + l] - sin * above;
      }
    }
    return this;
  }

  /** Adds the rows that another factor stands for, each times `scale`. */
  merge(other: TriangularFactor, scale = 1): this {
    const { width } = this;
    const rows = scale === 1 ? other.entries.slice() : other.entries.map((value) => scale * value);
    for (let i = 0; i < width; i++) this.addRow(rows, i * width);
    return this;
  }

  /** The least-squares solution b of Rₓ b = z. */
  solve(): number[] {
    return this.backSubstitute(this.explained());
  }

  /** z */
  explained(): number[] {
    return Array.from({ length: this.width - 1 }, (_, i) => this.at(i, this.width - 1));
  }

  /** Rₓ v */
  times(vector: readonly number[]): number[] {
    return vector.map((_, i) => vector.reduce((sum, value, j) => sum + this.at(i, j) * value, 0));
  }

  /** Rₓᵀ v */
  transposeTimes(vector: readonly number[]): number[] {
    return vector.map((_, j) => vector.reduce((sum, value, i) => sum + this.at(i, j) * value, 0));
  }

  /** (XᵀX)⁻¹ v, by one forward and one back substitution. */
  solveNormal(vector: readonly number[]): number[] {
    const forward: number[] = [];
    for (const [i, value] of vector.entries()) {
      forward.push(forward.reduce((rest, known, j) => rest - this.at(j, i) * known, value) / this.at(i, i));
    }
    return this.backSubstitute(forward);
  }

  /** ‖y − Xb‖ at the solution. */
  residualNorm(): number {
    return this.at(this.width - 1, this.width - 1);
  }

  /** The length of a column of [X y]. */
  columnNorm(j: number): number {
    let squares = 0;
    for (let i = 0; i <= j; i++) squares += this.at(i, j) ** 2;
    return Math.sqrt(squares);
  }

  private backSubstitute(rightSide: readonly number[]): number[] {
    const solution = [...rightSide];
    for (let i = solution.length - 1; i >= 0; i--) {
      for (let j = i + 1; j < solution.length; j++) solution[i] -= this.at(i, j) * solution[j];
      solution[i] /= this.at(i, i);
    }
    return solution;
  }
}

/** For each factor, the merger of all the others. Running totals from both ends avoid any subtraction. */
export function leaveOneOut(factors: readonly TriangularFactor[]): TriangularFactor[] {
  const before = new TriangularFactor(factors[0].width);
  const after = before.copy();
  const others = factors.map((factor) => {
    const copy = before.copy();
    before.merge(factor);
    return copy;
  });
  for (let g = factors.length - 1; g >= 0; g--) {
    others[g].merge(after);
    after.merge(factors[g]);
  }
  return others;
}
