const names = <const T extends string>(list: T) => list.split(' ') as Words<T>[];
type Words<T extends string, Found = never> = T extends `${infer Head} ${infer Rest}`
  ? Words<Rest, Found | Head>
  : Found | T;

/** The operators of UnaryOpUGen. An operator's position is its special index. */
export const UNARY_OPERATORS = [
  ...names('neg not isNil notNil bitNot abs asFloat asInteger ceil floor frac sign squared cubed sqrt'),
  ...names('exp reciprocal midicps cpsmidi midiratio ratiomidi dbamp ampdb octcps cpsoct log log2 log10'),
  ...names('sin cos tan asin acos atan sinh cosh tanh rand rand2 linrand bilinrand sum3rand distort'),
  ...names('softclip coin digitValue silence thru rectWindow hanWindow welWindow triWindow ramp scurve'),
];

/** The operators of BinaryOpUGen, likewise. `div` is sclang's `/`, and `idiv` its `div`. */
export const BINARY_OPERATORS = [
  ...names('add sub mul idiv div mod eq ne lt gt le ge min max bitAnd bitOr bitXor lcm gcd round roundUp'),
  ...names('trunc atan2 hypot hypotApx pow leftShift rightShift unsignedRightShift fill ring1 ring2 ring3'),
  ...names('ring4 difsqr sumsqr sqrsum sqrdif absdif thresh amclip scaleneg clip2 excess fold2 wrap2'),
  ...names('firstArg rrand exprand'),
];

export type UnaryOperator = (typeof UNARY_OPERATORS)[number];
export type BinaryOperator = (typeof BINARY_OPERATORS)[number];
