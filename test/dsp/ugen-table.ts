// Prints docs/ugens.md from the registry: npm run docs
import { UGENS, UGENS_BY_FAMILY } from '../../src/dsp/ugens/index.js';

const sections = [...UGENS_BY_FAMILY].map(([family, members]) => {
  const rows = members.map(
    ({ name, declaration: { rates, inputs } }) => `| ${name} | ${rates} | ${inputs.join(', ')} |`,
  );
  return [`## ${family}`, '', '| UGen | Rates | Inputs |', '| --- | --- | --- |', ...rows.sort()].join('\n');
});

console.log(`# UGens

The ${UGENS.size} UGens, by their folder in \`src/dsp/ugens/\`. \`npm run docs\` generates this page from the registry that \`kilonova ugens\` lists. Inputs are in the server's order; arrays of channels, envelopes and the like follow the named ones. SuperCollider's help describes what each does, and [differences.md](differences.md) where ours depart from it.

${sections.join('\n\n')}`);
