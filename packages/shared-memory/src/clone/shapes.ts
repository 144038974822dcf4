/** The caches of key lists start afresh after about this many words, so keys that never repeat leak nothing. */
export const CACHED_WORDS = 65_536;
/** About what a shape takes besides its key. */
const SHAPE_WORDS = 16;

/** A list of keys. Shapes form a tree, so the writer finds an object's shape by one comparison for each key. */
export class Shape {
  readonly parent: Shape | undefined;
  readonly key: string;
  /** The key list as it is stored, once an object has had exactly these keys. */
  stored: Int32Array | undefined = undefined;
  /** The child that was asked for last. */
  latest: Shape | undefined = undefined;
  /** All the children, once there are two. */
  children: Map<string, Shape> | undefined = undefined;

  constructor(parent: Shape | undefined, key: string) {
    this.parent = parent;
    this.key = key;
  }

  keys(): string[] {
    const keys: string[] = [];
    for (let shape: Shape = this; shape.parent; shape = shape.parent) keys.push(shape.key);
    return keys.reverse();
  }
}

/** The key lists that one writer has met. */
export class ShapeTree {
  root: Shape = new Shape(undefined, "");
  private size = 0;

  /** Returns the shape with one more key. */
  extend(shape: Shape, key: string): Shape {
    const { latest } = shape;
    return latest !== undefined && latest.key === key ? latest : this.find(shape, key);
  }

  remember(shape: Shape, stored: Int32Array): void {
    shape.stored = stored;
    this.count(stored.length);
  }

  private find(shape: Shape, key: string): Shape {
    if (shape.latest) shape.children ??= new Map([[shape.latest.key, shape.latest]]);
    let child = shape.children?.get(key);
    if (!child) {
      child = new Shape(shape, key);
      shape.children?.set(key, child);
      this.count(SHAPE_WORDS + key.length);
    }
    shape.latest = child;
    return child;
  }

  /** An object that is being written goes on in the old tree, which is then dropped. */
  private count(words: number): void {
    this.size += words;
    if (this.size <= CACHED_WORDS) return;
    this.size = 0;
    this.root = new Shape(undefined, "");
  }
}
