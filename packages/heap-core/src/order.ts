/** Which end leaves first: the lowest priority (`"min"`) or the highest (`"max"`). */
export type Order = "min" | "max";
