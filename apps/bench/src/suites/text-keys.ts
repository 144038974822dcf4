// The set and the map on strings, beside the built-in `Set` and `Map`, which remember a string's hash. So each slice gets
// new strings, as a parser gives them.
import { ConcurrentHashMap, ConcurrentHashSet } from "@heapworks/concurrent-set";
import { type Race, raceOf, type Trial } from "../case.js";
import { seededRandom, spelled } from "../inputs.js";
import { supervised } from "../supervised.js";
import { keyOf } from "./set-jobs.js";

interface TextSet {
  add(key: string): unknown;
  has(key: string): boolean;
  size: number;
}

/** Gives a different key for each id. */
type KeyMaker = (id: number) => string;

export const urlOf: KeyMaker = (id) => `https://example.com/shop/${id % 97}/item?id=${keyOf(id)}`;
const accentedUrlOf: KeyMaker = (id) => `${urlOf(id)}&name=café`;

/** Words of 5 to 9 letters, from 26 that start at the code `first`. Their first four spell the id. */
const wordsFrom =
  (first: number): KeyMaker =>
  (id) =>
    String.fromCharCode(
      ...Array.from(
        { length: 5 + (id % 5) },
        (_, at) => first + (Math.floor((at < 4 ? id : keyOf(id)) / 26 ** (at % 4)) % 26),
      ),
    );
const wordOf = wordsFrom("a".charCodeAt(0));
const russianWordOf = wordsFrom("а".charCodeAt(0));

export function parsed(keys: string[]): string[] {
  return JSON.parse(JSON.stringify(keys));
}

const firstKeys = (n: number, make: KeyMaker): string[] => Array.from({ length: n }, (_, id) => make(id));

function randomKeys(count: number, among: number, make: KeyMaker): string[] {
  const [random, keys] = [seededRandom(), firstKeys(among, make)];
  return Array.from({ length: count }, () => keys[Math.floor(random() * among)]);
}

function overParsed(keys: string[], run: (keys: string[]) => number): Trial {
  const text = JSON.stringify(keys);
  let fresh: string[] = [];
  const prepare = async (): Promise<void> => {
    fresh = JSON.parse(text);
  };
  return { operations: keys.length, prepare, run: () => run(fresh) };
}

function newSet(contender: string, capacity?: number): TextSet {
  return contender === "Set" ? new Set() : supervised(ConcurrentHashSet.create({ type: "string", capacity }));
}

function addAll(set: TextSet, keys: string[]): TextSet {
  for (let i = 0; i < keys.length; i++) set.add(keys[i]);
  return set;
}

function setRace(work: string, trialOf: (contender: string) => Trial): Race {
  return raceOf(`Hash set: ${work}; only ours can be shared`, ["ConcurrentHashSet"], ["Set"], trialOf);
}

function adds(n: number, hasCapacity: boolean): Race {
  return setRace(`add ${spelled(n)} URLs, ${hasCapacity ? "with capacity" : "growing"}`, (contender) =>
    overParsed(firstKeys(n, urlOf), (keys) => addAll(newSet(contender, hasCapacity ? n : undefined), keys).size),
  );
}

function lookUps(n: number, what: string, make: KeyMaker): Race {
  return setRace(`look up among ${spelled(n)} ${what}, half of them there`, (contender) => {
    const set = addAll(newSet(contender), parsed(firstKeys(n, make)));
    return overParsed(randomKeys(3e5, 2 * n, make), (keys) => {
      let found = 0;
      for (let i = 0; i < keys.length; i++) found += +set.has(keys[i]);
      return found;
    });
  });
}

function counterOf(contender: string): (word: string) => number {
  if (contender === "Map") {
    const map = new Map<string, number>();
    return (word) => {
      const count = (map.get(word) ?? 0) + 1;
      map.set(word, count);
      return count;
    };
  }
  const map = supervised(ConcurrentHashMap.create({ keyType: "string", valueType: "int32" }));
  return (word) => map.increment(word);
}

function counting(n: number): Race {
  const name = `Hash set: count ${spelled(n)} words, by increment or by get and set; only ours can be shared`;
  return raceOf(name, ["ConcurrentHashMap"], ["Map"], (contender) => {
    const count = counterOf(contender);
    return overParsed(randomKeys(3e5, n, wordOf), (words) => {
      let sum = 0;
      for (let i = 0; i < words.length; i++) sum += count(words[i]);
      return sum;
    });
  });
}

export function textKeyRaces(): Race[] {
  return [
    adds(3e5, true),
    adds(3e5, false),
    lookUps(3e5, "URLs", urlOf),
    lookUps(5000, "URLs", urlOf),
    lookUps(5000, "URLs that end in an accent", accentedUrlOf),
    lookUps(5000, "words of 5 to 9 letters", wordOf),
    lookUps(5000, "Russian words", russianWordOf),
    counting(20_000),
  ];
}
