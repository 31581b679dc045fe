/**
 * Finds the audio units whose errors in the last bits stay that small: all that they feed is sums, products,
 * filters and the like, on the way to a bus. A signal that may reach a threshold, a frequency or the edge of
 * a function's domain is not among them, since there one bit can move a trigger, detune, or give NaN.
 */
import type { SynthDef, UnitSpec } from '../synthdef.js';

const words = (text: string) => text.split(/\s+/);
const each = (names: string, inputs: (index: number) => boolean) =>
  words(names).map((name) => [name, inputs] as const);

/** By UGen, the inputs in which it is continuous and not steep. */
const SMOOTH_INPUTS = new Map([
  ...each('MulAdd Sum3 Sum4', () => true),
  ...each('Out ReplaceOut OffsetOut Select', (index) => index > 0),
  ...each('XOut', (index) => index > 1),
  ...each('SinOsc Median', (index) => index === 1),
  ...each('Balance2 XFade2 LinXFade2 Rotate2 FreeVerb2', (index) => index < 2),
  ...each(
    `Pan2 LinPan2 Pan4 PanAz PanB2 LPF HPF BPF BRF RLPF RHPF Resonz Ringz Formlet MidEQ MoogFF LeakDC OnePole
     OneZero TwoPole TwoZero LPZ1 LPZ2 Delay1 Delay2 Lag Lag2 Lag3 BLowPass BHiPass BBandPass BBandStop BPeakEQ BLowShelf
     BHiShelf BAllPass Klank DelayN DelayL DelayC CombN CombL CombC AllpassN AllpassL AllpassC FreeVerb GVerb
     FreqShift Clip Fold Limiter Normalizer Compander DetectSilence`,
    (index) => index === 0,
  ),
]);

/** By special index: + - * min max clip2 fold2, and neg abs squared cubed sin cos atan tanh distort softclip. */
const SMOOTH_BINARY = new Set([0, 1, 2, 12, 13, 42, 44]);
const SMOOTH_UNARY = new Set([0, 5, 12, 13, 28, 29, 33, 36, 42, 43]);
const DIVISION = 4;

function isSmooth({ name, special }: UnitSpec, input: number): boolean {
  if (name === 'BinaryOpUGen') return SMOOTH_BINARY.has(special) || (special === DIVISION && input === 0);
  return name === 'UnaryOpUGen' ? SMOOTH_UNARY.has(special) : (SMOOTH_INPUTS.get(name)?.(input) ?? false);
}

/** For each unit of the def, whether it is forgiven. */
export function forgivenUnits({ units }: SynthDef): boolean[] {
  const forgiven = units.map((unit) => unit.rate === 'audio');
  for (let index = units.length; index-- > 0;) {
    // It sees only the start's sample, which is always exact.
    if (units[index].rate === 'scalar') continue;
    // The flag that DetectSilence puts out does not follow its input's last bits.
    const passesOn = forgiven[index] || units[index].name === 'DetectSilence';
    units[index].inputs.forEach((source, input) => {
      if ('unit' in source && !(passesOn && isSmooth(units[index], input))) forgiven[source.unit] = false;
    });
  }
  return forgiven;
}
