import { equal, type Vector } from "../linalg/vector";

const scratch = new Float64Array(1);
const words = new Int32Array(scratch.buffer);

function hashOf(x: Vector): number {
  let hash = 0;
  for (let i = 0; i < x.length; i++) {
    // Adding 0 turns −0 into 0.
    scratch[0] = x[i] + 0;
    hash = Math.imul(hash ^ words[0], 0x9e3779b1);
    hash = Math.imul(hash ^ (hash >>> 15) ^ words[1], 0x85ebca6b);
    hash ^= hash >>> 13;
  }
  return hash >> 2;
}

/** How many numbers the remembered points may hold in all: some tens of megabytes. */
const CAPACITY = 4_000_000;
/** Wide entries may take more, for as long as there are no more of them than models need. */
const STRETCHED_CAPACITY = 5 * CAPACITY;
const USEFUL_SIZE = 1000;
/** What an entry costs beside its numbers, in the same unit. */
const OVERHEAD = 50;

/** Evaluated points by position. The oldest are forgotten once memory is full. */
export class PointMap<T extends { readonly x: Vector }> {
  /** Built at the first `find`, so that a run which never looks a point up does not pay for it. */
  private buckets: Map<number, T[]> | undefined;
  /** Oldest first, from `oldest` on. */
  private entries: (T | undefined)[] = [];
  private oldest = 0;
  private held = 0;

  /** `width` is how many numbers an entry holds. */
  constructor(private readonly width: number | ((entry: T) => number)) {}

  get size(): number {
    return this.entries.length - this.oldest;
  }

  /** Whether `find` is quick from now on. */
  get isIndexed(): boolean {
    return this.buckets !== undefined;
  }

  find(x: Vector): T | undefined {
    if (!this.buckets) {
      this.buckets = new Map();
      for (let age = this.size - 1; age >= 0; age--) index(this.buckets, this.recent(age));
    }
    return this.buckets.get(hashOf(x))?.find((entry) => equal(entry.x, x));
  }

  /** The entry that was added `age` entries before the last. */
  recent(age: number): T {
    return this.entries[this.entries.length - 1 - age]!;
  }

  add(entry: T): void {
    this.entries.push(entry);
    this.held += this.costOf(entry);
    if (this.buckets) index(this.buckets, entry);
    while (this.held > CAPACITY && this.size > 1) {
      if (this.size <= USEFUL_SIZE && this.held <= STRETCHED_CAPACITY) break;
      this.forgetOldest();
    }
  }

  /** Forgets all but the last `count` entries. */
  keepLatest(count: number): void {
    while (this.size > count) this.forgetOldest();
  }

  private costOf(entry: T): number {
    return OVERHEAD + (typeof this.width === "number" ? this.width : this.width(entry));
  }

  private forgetOldest(): void {
    const entry = this.entries[this.oldest]!;
    this.entries[this.oldest++] = undefined;
    this.held -= this.costOf(entry);
    if (this.oldest > this.size) {
      this.entries = this.entries.slice(this.oldest);
      this.oldest = 0;
    }
    if (!this.buckets) return;
    const hash = hashOf(entry.x);
    const bucket = this.buckets.get(hash)!;
    bucket.shift();
    if (bucket.length === 0) this.buckets.delete(hash);
  }
}

function index<T extends { readonly x: Vector }>(buckets: Map<number, T[]>, entry: T): void {
  const hash = hashOf(entry.x);
  const bucket = buckets.get(hash);
  if (bucket) bucket.push(entry);
  else buckets.set(hash, [entry]);
}
