/** How many values a vector has: consecutive samples, or one sample of so many voices. */
export const LANES = 4;

/** The lanes' numbers. */
export const EACH_LANE: readonly number[] = Array.from({ length: LANES }, (_, lane) => lane);
