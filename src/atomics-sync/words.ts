/** 32-bit words in a cache line. Words that different threads write lie this far apart. */
export const LINE_WORDS = 16;
