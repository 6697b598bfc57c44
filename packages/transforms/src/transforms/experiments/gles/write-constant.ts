const COMMENT = /\/\/(?:\\\n|[^\n])*|\/\*[\s\S]*?\*\//g;
const PRECISION = '(?:(?:lowp|mediump|highp)\\s+)?';
/** A parameter is followed by a comma and a type, or by a parenthesis, so only a global declaration matches. */
const OUTPUT = new RegExp(`\\b(?:in)?out\\s+${PRECISION}(\\w+)\\s*(\\[[^\\]]*\\])?\\s+([\\w\\s,\\[\\]]+);`, 'g');

function assignments(type: string, declarator: string, colour: readonly number[]): string[] {
  const [, name, size] = /(\w+)\s*(?:\[\s*(\w*))?/.exec(declarator) ?? [];
  const scale = /^u(int|vec)/.test(type) ? 255 : /^i(nt|vec)/.test(type) ? 127 : 1;
  const value = `${type}(vec4(${colour.map((channel) => (channel * scale).toFixed(6)).join(', ')}))`;
  const targets =
    size === undefined ? [name] : Array.from({ length: Math.min(Number(size) || 1, 64) }, (_, at) => `${name}[${at}]`);
  return targets.map((target) => `${target} = ${value};`);
}

/** Gives a fragment shader a new `main` that writes `colour` to every output. The old one stays, unused. */
export function writeConstant(source: string, colour: readonly number[]): string {
  const bare = source.replace(COMMENT, (comment) => comment.replace(/[^\n]/g, ' '));
  const body: string[] = [];
  // A macro follows each declaration, so that the preprocessor decides which outputs there are.
  const marked = bare.replace(OUTPUT, (declaration: string, type: string, size = '', names: string, at: number) => {
    if (/^\s*#/.test(bare.slice(bare.lastIndexOf('\n', at) + 1, at + 1))) return declaration;
    const macro = `CARBON_OUTPUT_${at}`;
    body.push(
      `#ifdef ${macro}`,
      ...names.split(',').flatMap((each) => assignments(type, each + size, colour)),
      '#endif',
    );
    return `${declaration}\n#define ${macro}\n`;
  });
  const builtIn = /\bgl_FragData\b/.test(bare) ? 'gl_FragData[1]' : 'gl_FragColor';
  body.push('#if __VERSION__ < 300', ...assignments('vec4', builtIn, colour), '#endif');
  return `${marked.replace(/\bmain(?=\s*\()/g, 'carbonOldMain')}\nvoid main() {\n${body.join('\n')}\n}\n`;
}
