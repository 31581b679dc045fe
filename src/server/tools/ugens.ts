import { UGENS_BY_FAMILY } from '../../dsp/ugens/index.js';

/** `kilonova ugens`: one line for each UGen, with its rates, family and inputs. */
export function ugens(): void {
  const rows = [...UGENS_BY_FAMILY].flatMap(([family, members]) =>
    members.map(({ name, declaration: { rates, inputs } }) =>
      `${name.padEnd(21)}${rates.padEnd(13)}${family.padEnd(12)}${inputs.join(' ')}`.trimEnd(),
    ),
  );
  console.log(rows.sort().join('\n'));
}
